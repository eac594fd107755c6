import type { INestApplication } from '@nestjs/common';
import { SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { packageFile } from '../platform/host/package-files.js';

/** Serves the committed openapi.yaml, since no one thread has all the routes. */
export function serveDocs(app: INestApplication): void {
  const read = (): OpenAPIObject => parse(readFileSync(packageFile('openapi.yaml'), 'utf8')) as OpenAPIObject;
  SwaggerModule.setup('docs', app, read, {
    raw: ['yaml'],
    yamlDocumentUrl: 'openapi.yaml',
    customSiteTitle: 'fitserve API',
  });
}
