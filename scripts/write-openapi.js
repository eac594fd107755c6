// Writes openapi.yaml from the built code. With --check it fails instead when the file is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { generateOpenApi } from '../dist/roles/openapi.js';

const file = new URL('../openapi.yaml', import.meta.url);
const generated = await generateOpenApi();
if (!process.argv.includes('--check')) writeFileSync(file, generated);
else if (readFileSync(file, 'utf8') !== generated) {
  console.error('openapi.yaml is stale. Run: npm run openapi');
  process.exitCode = 1;
}
