import type { StoredFile } from '../../platform/store/object-store.js';
import type { ModelFacts } from './protocols/call.js';

export interface ResolvedVersion extends StoredFile {
  sizeBytes: number;
  facts: ModelFacts;
}

/** All that predictions need of the database and the store. It is a class so that it can be injected by type. */
export abstract class ModelRegistry {
  abstract resolve: (ref: string) => Promise<ResolvedVersion>;
  abstract read: (file: StoredFile) => Promise<Uint8Array>;
  abstract versionNumbers: (name: string) => Promise<number[]>;
  /** Rejects unless the database and the store can be used. */
  abstract requireReady: () => Promise<void>;
  /** Calls `listener` whenever a reference may have come to mean another version. */
  abstract onChange: (listener: () => void) => void;
}
