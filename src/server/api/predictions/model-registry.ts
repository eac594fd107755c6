import type { KnownInput } from '../../../compute/ml/inputs/known-inputs.js';
import type { StoredFile } from '../../platform/store/object-store.js';
import type { BodyToOpen } from '../datasets/body-opener.js';
import type { ModelFacts } from './protocols/call.js';

export interface ResolvedVersion extends StoredFile {
  sizeBytes: number;
  facts: ModelFacts;
}

/**
 * Predictions reach the database, the store and the runners only through this interface. It is a class so that Nest can inject it by
 * type.
 */
export abstract class ModelRegistry {
  abstract resolve: (ref: string) => Promise<ResolvedVersion>;
  abstract read: (file: StoredFile) => Promise<Uint8Array>;
  abstract knownInputs: (version: Pick<ModelFacts, 'name' | 'version'>) => Promise<KnownInput[] | undefined>;
  abstract versionNumbers: (name: string) => Promise<number[]>;
  /** Rejects unless the database and the store can be used. */
  abstract requireReady: () => Promise<void>;
  /** Reads a file of rows in a runner, and returns its `ParsedRows` as JSON. */
  abstract openBody: (request: BodyToOpen) => Promise<Uint8Array>;
  /** Calls `listener` whenever a model reference may resolve to a different version. */
  abstract onChange: (listener: () => void) => void;
}
