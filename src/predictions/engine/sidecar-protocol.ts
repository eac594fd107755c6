import type { Call, CallResult, ModelFacts } from './call.js';

/** `model` is the key of a version's file. */
export type SidecarRequest =
  | { kind: 'load'; model: string; facts: ModelFacts; file: Uint8Array }
  | { kind: 'answer'; model: string; call: Call }
  | { kind: 'release'; model: string };

export interface SidecarReply {
  id: number;
  result?: CallResult;
  /** Without a status, the fault is not the caller's. */
  error?: { status?: number; code: string; message: string };
}
