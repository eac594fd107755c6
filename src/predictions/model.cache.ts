import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { buffer } from 'node:stream/consumers';
import { ModelRepository } from '../models/model.repository.js';
import { Config, MEGABYTE } from '../platform/config.js';
import type { ModelVersion } from '../platform/database/database.js';
import { Notifications } from '../platform/database/notifications.js';
import { ObjectStore } from '../platform/store/object-store.js';
import { LoadedModel } from './loaded-model.js';

const MAX_REFS = 1000;

/** An estimate of a session's memory: ONNX Runtime keeps the graph and its own form of it. */
const memoryOf = ({ sizeBytes }: ModelVersion): number => MEGABYTE + 3 * sizeBytes;

/** Keeps references resolved and models loaded. Promises are cached, so callers that come at once share one load. */
@Injectable()
export class ModelCache implements OnModuleDestroy {
  private readonly versions = new LRUCache<string, Promise<ModelVersion>>({ max: MAX_REFS });
  private readonly loaded: LRUCache<string, Promise<LoadedModel>>;

  constructor(
    private readonly models: ModelRepository,
    private readonly store: ObjectStore,
    notifications: Notifications,
    config: Config,
  ) {
    this.loaded = new LRUCache({
      maxSize: config.modelCacheBytes,
      // A turn of the event loop later, every caller that was waiting for the model has started its run.
      dispose: (loading) =>
        void loading.then((model) => setImmediate(() => void model.release())).catch(() => undefined),
    });
    notifications.subscribe('models', () => this.versions.clear());
  }

  /** Use the model at once, without awaiting anything else first: it may be released afterwards. */
  async get(ref: string): Promise<LoadedModel> {
    const version = await (this.versions.get(ref) ?? remember(this.versions, ref, this.models.resolve(ref)));
    const { objectKey } = version;
    // A model larger than the whole cache is kept alone.
    const size = Math.min(memoryOf(version), this.loaded.maxSize);
    return this.loaded.get(objectKey) ?? remember(this.loaded, objectKey, this.load(version), size);
  }

  onModuleDestroy(): void {
    this.loaded.clear();
  }

  private async load(version: ModelVersion): Promise<LoadedModel> {
    return LoadedModel.load(version, await buffer(await this.store.get(version.objectKey)));
  }
}

/** Caches a promise unless it rejects. */
function remember<Value>(
  cache: LRUCache<string, Promise<Value>>,
  key: string,
  value: Promise<Value>,
  size?: number,
): Promise<Value> {
  cache.set(key, value, { size });
  value.catch(() => cache.peek(key) === value && cache.delete(key));
  return value;
}
