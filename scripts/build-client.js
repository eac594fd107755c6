// Writes the client's types from the committed openapi.yaml.
import { mkdirSync, writeFileSync } from 'node:fs';
import openapiTS, { astToString } from 'openapi-typescript';
import ts from 'typescript';

const transform = ({ format }) => (format === 'binary' ? ts.factory.createTypeReferenceNode('Blob') : undefined);
const types = await openapiTS(new URL('../openapi.yaml', import.meta.url), { defaultNonNullable: false, transform });
const folder = new URL('../src/clients/node/generated/', import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(new URL('api.ts', folder), astToString(types));
