import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { refOf } from '../../state/models/model-ref.js';
import { Config, MEGABYTE } from '../../platform/settings/config.js';
import { newId } from '../../platform/host/ids.js';
import { Logger } from '../../platform/logging/logger.js';
import { UserError } from '../../../shared/user-error.js';
import { Sidecar } from './engine/sidecar.js';
import { ModelRegistry, type ResolvedVersion } from './model-registry.js';
import { ServedModel, type Sidecars } from './served-model.js';

const MAX_REFS = 10_000;
/** A call waits this long for a reference's new version before it falls back to the previous one. */
const PATIENCE_MS = 1000;
const RETRY_MS = 1000;

/** Estimates a loaded model's memory: the file, the parsed graph and ONNX Runtime's internal copy. */
const memoryOf = ({ sizeBytes }: ResolvedVersion): number => MEGABYTE + 5 * sizeBytes;

interface Binding {
  /** The object key of the version that the reference last resolved to. */
  objectKey?: string;
  /** The registry's revision when the reference was last resolved. */
  revision: number;
  /** Until this time, the previous version is served without trying to resolve the reference again. */
  skipUntil: number;
  resolving?: { revision: number; model: Promise<ServedModel> };
}

/**
 * Caches resolved model references and loaded models. After a change to the registry, each reference is resolved again
 * on its next use. If that fails or is slow, the previous version keeps serving.
 */
@Injectable()
export class ModelCache implements OnApplicationShutdown {
  private readonly sidecars: Sidecars;
  private readonly bindings = new LRUCache<string, Binding>({ max: MAX_REFS });
  private readonly loading = new Map<string, Promise<ServedModel>>();
  private readonly loaded: LRUCache<string, ServedModel>;
  private revision = 0;

  constructor(
    private readonly registry: ModelRegistry,
    private readonly logger: Logger,
    config: Config,
  ) {
    this.sidecars = { heavyModels: new Sidecar(logger), largeBodies: new Sidecar(logger) };
    // Retiring waits one turn of the event loop, so that every caller that was waiting for the model has started its
    // call.
    this.loaded = new LRUCache({
      maxSize: config.modelCacheBytes,
      dispose: (model) => void setImmediate(() => model.retire()),
    });
    registry.onChange(() => this.revision++);
  }

  /** Returns the model for a reference. Use it before awaiting anything else, because it may be evicted and retired. */
  get(ref: string): ServedModel | Promise<ServedModel> {
    const binding = this.bindings.get(ref) ?? { revision: -1, skipUntil: 0 };
    const known = this.knownModel(binding);
    if (known && (binding.revision === this.revision || performance.now() < binding.skipUntil)) return known;
    const resolved = this.resolve(ref, binding);
    return known ? this.preferring(resolved, binding) : resolved;
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.sidecars.heavyModels.close(), this.sidecars.largeBodies.close()]);
  }

  private knownModel({ objectKey }: Binding): ServedModel | undefined {
    return objectKey === undefined ? undefined : this.loaded.get(objectKey);
  }

  private preferring(resolved: Promise<ServedModel>, binding: Binding): Promise<ServedModel> {
    return new Promise((resolve, reject) => {
      const fallBack = (): void => {
        binding.skipUntil = performance.now() + RETRY_MS;
        resolve(this.knownModel(binding) ?? resolved);
      };
      const patience = setTimeout(fallBack, PATIENCE_MS);
      resolved
        .then(resolve, (error: Error) => (isGone(error) ? reject(error) : fallBack()))
        .finally(() => clearTimeout(patience));
    });
  }

  /** Concurrent callers share one resolution, unless the registry has changed since it began. */
  private resolve(ref: string, binding: Binding): Promise<ServedModel> {
    const { revision } = this;
    if (binding.resolving?.revision === revision) return binding.resolving.model;
    const work = async (): Promise<ServedModel> => {
      try {
        const version = await this.registry.resolve(ref);
        const model = await (this.loaded.get(version.objectKey) ?? this.load(version));
        if (revision >= binding.revision)
          Object.assign(binding, { objectKey: version.objectKey, revision, skipUntil: 0 });
        // `name@version` is cached too, so that it keeps working during a database outage.
        if (!this.bindings.has(refOf(version.facts)))
          this.bindings.set(refOf(version.facts), { objectKey: version.objectKey, revision, skipUntil: 0 });
        return model;
      } catch (error) {
        if (isGone(error)) this.bindings.delete(ref);
        else this.logger.warn({ ref, reason: String(error) }, 'could not load a model');
        throw error;
      } finally {
        if (binding.resolving?.revision === revision) binding.resolving = undefined;
      }
    };
    this.bindings.set(ref, binding);
    return (binding.resolving = { revision, model: work() }).model;
  }

  private load(version: ResolvedVersion): Promise<ServedModel> {
    const { objectKey, checksum, facts } = version;
    const work = async (): Promise<ServedModel> => {
      const [file, known] = await Promise.all([
        this.registry.read({ objectKey, checksum }),
        this.registry.knownInputs({ name: facts.name, version: facts.version }),
      ]);
      // Each load gets a new key, so that releasing a retired copy cannot unload a newer one from a sidecar.
      const model = await ServedModel.load({ key: newId(), facts, file, known }, this.sidecars);
      // A model larger than the whole cache is kept alone.
      this.loaded.set(objectKey, model, { size: Math.min(memoryOf(version), this.loaded.maxSize) });
      return model;
    };
    const loading = this.loading.get(objectKey) ?? work().finally(() => this.loading.delete(objectKey));
    this.loading.set(objectKey, loading);
    return loading;
  }
}

const isGone = (error: unknown): boolean => error instanceof UserError && error.status === 404;
