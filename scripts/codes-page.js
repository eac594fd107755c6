// Builds the text of docs/codes.md from the registry of error and warning codes.
import { meaningOf } from '../dist/shared/codes/entry.js';
import { ERRORS } from '../dist/shared/codes/errors.js';
import { WARNINGS } from '../dist/shared/codes/warnings.js';
import { table } from './markdown.js';

const sectionsOf = (sections) =>
  Object.entries(sections).flatMap(([title, entries]) => [
    `### ${title}`,
    table(
      ['Code', 'Meaning and remedy'],
      Object.entries(entries).map(([code, entry]) => [`\`${code}\``, meaningOf(entry)]),
    ),
  ]);

export const codesPage = () =>
  [
    '<!-- Generated from the registry in src/shared/codes by `npm run generate`. -->',
    '# Error and warning codes',
    'Codes are stable, so programs may branch on them. The message beside a code names the column, row or field, and its wording may change.',
    '## Errors',
    "An error code is the `code` of an HTTP error response, or the `error.code` of a job, run or dataset. The Node client reports `http_error` for an error response that has no code, such as a proxy's.",
    ...sectionsOf(ERRORS),
    '## Warnings',
    'A warning comes with a usable result, in the `warnings` of a dataset, profile, job or run.',
    ...sectionsOf(WARNINGS),
  ].join('\n\n') + '\n';
