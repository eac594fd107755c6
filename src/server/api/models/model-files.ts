import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { distinctInputs, inputsInFile, type KnownInput } from '../../../compute/ml/inputs/known-inputs.js';
import { lengthOf } from '../../../compute/ml/onnx/wire-format.js';
import type { Contract } from '../../../compute/ml/onnx/contract.js';
import { repairedFile } from '../../../compute/ml/runtime/repair-file.js';
import { fromJson, type ModelVersion } from '../../platform/database/rows.js';
import { Problem } from '../../platform/errors/problem.js';
import { ObjectStore } from '../../platform/store/object-store.js';
import type { DescribedVersion } from '../../state/models/model.dto.js';

const HASHED_BYTES_A_TURN = 2 ** 20;
const MAX_CACHED_VALUES = 1_000_000;
/** These are the estimators of 0.1.0 whose files can hold trees. */
const WITH_TREES = /^(DecisionTree|RandomForest|ExtraTrees|GBT|Blend)/;

type Fingerprint = Pick<ModelVersion, 'checksum' | 'sizeBytes'>;

/** Only versions made by 0.1.0 lack `minOnnxRuntime`. */
const mayNeedRepair = ({ contract, run }: DescribedVersion): boolean =>
  fromJson<Contract>(contract).minOnnxRuntime === undefined && WITH_TREES.test(run.estimator);

async function fingerprintOf(segments: readonly Uint8Array[]): Promise<Fingerprint> {
  const hash = createHash('sha256');
  let sincePause = 0;
  for (const segment of segments) {
    for (let at = 0; at < segment.length; at += HASHED_BYTES_A_TURN) {
      const chunk = segment.subarray(at, at + HASHED_BYTES_A_TURN);
      hash.update(chunk);
      sincePause += chunk.length;
      if (sincePause >= HASHED_BYTES_A_TURN) sincePause = await nextTurn(0);
    }
  }
  return { checksum: hash.digest('hex'), sizeBytes: lengthOf(segments) };
}

/**
 * Provides ONNX files for download. They are the stored files, except that some tree models of 0.1.0 are repaired
 * first.
 */
@Injectable()
export class ModelFiles {
  /** The cache is keyed by object key, since objects are immutable. Concurrent callers share one read. */
  private readonly fingerprints = new LRUCache<string, Fingerprint, ModelVersion>({
    max: 100_000,
    fetchMethod: async (_key, _stale, { context: version }) => {
      const repaired = repairedFile(await this.store.read(version));
      return repaired ? fingerprintOf(repaired) : { checksum: version.checksum, sizeBytes: version.sizeBytes };
    },
  });

  private readonly inputs = new LRUCache<string, KnownInput[], ModelVersion>({
    maxSize: MAX_CACHED_VALUES,
    sizeCalculation: (inputs) => inputs.reduce((size, { values = [] }) => size + 1 + values.length, 1),
    fetchMethod: async (_key, _stale, { context: version }) =>
      inputsInFile(fromJson<Contract>(version.contract).signature, await this.store.read(version)),
  });

  constructor(private readonly store: ObjectStore) {}

  /** Returns the file's bytes as consecutive segments. */
  async read(version: ModelVersion): Promise<Uint8Array[]> {
    const file = await this.store.read(version);
    return repairedFile(file) ?? [file];
  }

  /** Returns the categories in a version's file, or only its columns while the file cannot be read. */
  async knownInputs(version: ModelVersion): Promise<KnownInput[]> {
    const found = await this.inputs.fetch(version.objectKey, { context: version }).catch(() => undefined);
    return found ?? distinctInputs(fromJson<Contract>(version.contract).signature);
  }

  /**
   * Returns the versions with the checksum and size of the file that `read` returns. A version whose file cannot be
   * read keeps its stored values, so that the registry works while the store is down.
   */
  async withFingerprints(versions: readonly DescribedVersion[]): Promise<DescribedVersion[]> {
    const described: DescribedVersion[] = [];
    let isStoreDown = false;
    for (const version of versions) {
      let fingerprint = this.fingerprints.get(version.objectKey);
      try {
        if (!isStoreDown && mayNeedRepair(version))
          fingerprint ??= await this.fingerprints.fetch(version.objectKey, { context: version });
      } catch (error) {
        isStoreDown = !(error instanceof Problem && error.code === 'stored_file_damaged');
      }
      described.push({ ...version, ...fingerprint });
    }
    return described;
  }
}
