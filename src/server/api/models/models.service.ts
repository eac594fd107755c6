import { Injectable, StreamableFile } from '@nestjs/common';
import { Readable } from 'node:stream';
import { lengthOf } from '../../../compute/ml/onnx/wire-format.js';
import { toPage, type Page, type PageQuery } from '../../platform/database/pagination.js';
import { notFound, Problem } from '../../platform/errors/problem.js';
import { ObjectStore } from '../../platform/store/object-store.js';
import { ModelFiles } from './model-files.js';
import { toInputDto } from '../../state/models/input.dto.js';
import { isAlias, modelNameSchema } from '../../state/models/model-ref.js';
import { toModelDto, type AliasDto, type DescribedVersion, type ModelDto } from '../../state/models/model.dto.js';
import { ModelRepository } from '../../state/models/model.repository.js';

function checkNames(name: string, alias?: string): void {
  if (!modelNameSchema.safeParse(name).success) throw notFound('model', name);
  if (alias === undefined || isAlias(alias)) return;
  throw new Problem(
    422,
    'invalid_alias',
    'An alias has up to 100 letters, digits, dots, dashes and underscores, and starts with a letter.',
  );
}

@Injectable()
export class ModelsService {
  constructor(
    private readonly models: ModelRepository,
    private readonly store: ObjectStore,
    private readonly files: ModelFiles,
  ) {}

  async list({ limit, cursor }: PageQuery): Promise<Page<ModelDto>> {
    const versions = await this.models.newestVersions(limit + 1, cursor);
    return toPage(await this.toDtos(versions), limit, ({ name }) => name);
  }

  async versions(name: string, { limit, cursor }: PageQuery): Promise<Page<ModelDto>> {
    checkNames(name);
    const versions = await this.models.versions(name, limit + 1, cursor ? Number(cursor) : undefined);
    if (versions.length === 0 && !cursor) throw notFound('model', name);
    return toPage(await this.toDtos(versions), limit, ({ version }) => String(version));
  }

  async get(ref: string): Promise<ModelDto> {
    const version = await this.models.describe(ref);
    const [[model], stored] = await Promise.all([this.toDtos([version]), this.models.knownInputs(version)]);
    return { ...model, inputs: (stored ?? (await this.files.knownInputs(version))).map(toInputDto) };
  }

  async delete(ref: string, allVersions: boolean): Promise<void> {
    for (const key of await this.models.delete(ref, allVersions)) await this.store.discard(key);
  }

  async setAlias(name: string, alias: string, version: number, safe: boolean): Promise<AliasDto> {
    checkNames(name, alias);
    const { previousVersion, breakage } = await this.models.setAlias(name, alias, version, safe);
    const moved = { name, alias, version, previousVersion };
    if (!breakage) return moved;
    const message = `${breakage} If callers are not ready for that, point the alias at the earlier version. With safe=true such a move is refused.`;
    return { ...moved, warnings: [{ code: 'breaks_callers', message }] };
  }

  async deleteAlias(name: string, alias: string): Promise<void> {
    checkNames(name, alias);
    await this.models.deleteAlias(name, alias);
  }

  async download(ref: string): Promise<StreamableFile> {
    const found = await this.models.resolve(ref);
    const segments = await this.files.read(found);
    // Model names contain no characters that a header must escape.
    const disposition = `attachment; filename="${found.name}-${found.version}.onnx"`;
    return new StreamableFile(Readable.from(segments, { objectMode: false }), {
      type: 'application/octet-stream',
      disposition,
      length: lengthOf(segments),
    });
  }

  private async toDtos(versions: readonly DescribedVersion[]): Promise<ModelDto[]> {
    return (await this.files.withFingerprints(versions)).map(toModelDto);
  }
}
