// Writes the files that are generated from the built code. With --check it fails instead when one is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { generateOpenApi } from '../dist/server/roles/openapi.js';
import { catalogPage, differencesPage } from './catalog-pages.js';
import { codesPage } from './codes-page.js';

const files = {
  'openapi.yaml': await generateOpenApi(),
  'docs/catalog.md': catalogPage(),
  'docs/codes.md': codesPage(),
  'docs/spark-differences.md': differencesPage(),
};
for (const [path, text] of Object.entries(files)) {
  const file = new URL(`../${path}`, import.meta.url);
  if (!process.argv.includes('--check')) writeFileSync(file, text);
  else if (readFileSync(file, 'utf8') !== text) {
    console.error(`${path} is stale. Run: npm run generate`);
    process.exitCode = 1;
  }
}
