import { Controller, Get } from '@nestjs/common';
import { Endpoint } from '../http/api-docs.js';
import { catalogSchema, describeCatalog, type Catalog } from './catalog.dto.js';

@Controller('v1/catalog')
export class CatalogController {
  @Get()
  @Endpoint('read', 'List the estimators, stages and metrics, with JSON Schemas of their parameters', catalogSchema)
  getCatalog(): Catalog {
    return describeCatalog();
  }
}
