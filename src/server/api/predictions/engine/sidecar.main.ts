// The entry point of a sidecar process.
import { useSpellingHints } from '../../../../shared/schema-hints.js';
import type { KnownInput } from '../../../../compute/ml/inputs/known-inputs.js';
import { readSettings, serveParent } from '../../../../compute/runner/ipc/child-main.js';
import type { Call, Chunk, ModelFacts } from '../protocols/call.js';
import { Engine } from './engine.js';

readSettings();
useSpellingHints();

/** Both maps are keyed by `ModelSource.key`. */
const arriving = new Map<string, Uint8Array[]>();
const engines = new Map<string, Engine>();

function engineOf(key: string): Engine {
  const engine = engines.get(key);
  if (!engine) throw new Error(`${key} is not loaded.`);
  return engine;
}

const handlers = {
  /** Takes the next slice of a model's file. */
  receive({ key, slice }: { key: string; slice: Uint8Array }): void {
    arriving.set(key, [...(arriving.get(key) ?? []), slice]);
  },

  async load({ key, facts, known }: { key: string; facts: ModelFacts; known?: KnownInput[] }): Promise<void> {
    const file = Buffer.concat(arriving.get(key) ?? []);
    arriving.delete(key);
    engines.set(key, await Engine.load(facts, file, known));
  },

  answer: ({ key, call }: { key: string; call: Call }, emit: (chunk: Chunk) => void) =>
    engineOf(key).answer(call, emit),

  release(key: string): Promise<void> {
    const engine = engineOf(key);
    engines.delete(key);
    return engine.release();
  },
};
export type SidecarCalls = typeof handlers;

serveParent(handlers);
