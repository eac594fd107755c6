import { Injectable, StreamableFile } from '@nestjs/common';
import { toPage, type Page, type PageQuery } from '../platform/http/pagination.js';
import { ObjectStore } from '../platform/store/object-store.js';
import { toModelDto, type ModelDto } from './model.dto.js';
import { ModelRepository } from './model.repository.js';

@Injectable()
export class ModelsService {
  constructor(
    private readonly models: ModelRepository,
    private readonly store: ObjectStore,
  ) {}

  async list({ limit, cursor }: PageQuery): Promise<Page<ModelDto>> {
    const versions = await this.models.newestVersions(limit + 1, cursor);
    return toPage(versions.map(toModelDto), limit, ({ name }) => name);
  }

  async get(ref: string): Promise<ModelDto> {
    return toModelDto(await this.models.resolve(ref));
  }

  async download(ref: string): Promise<StreamableFile> {
    const { name, version, objectKey, sizeBytes } = await this.models.resolve(ref);
    // A model's name holds nothing that a header must escape.
    const disposition = `attachment; filename="${name}-${version}.onnx"`;
    return new StreamableFile(await this.store.get(objectKey), {
      type: 'application/octet-stream',
      disposition,
      length: sizeBytes,
    });
  }
}
