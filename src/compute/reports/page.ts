import { createHash } from 'node:crypto';
import type { StoredNotice } from '../../shared/codes/codes.js';
import { formatValue } from '../../shared/figures.js';
import { html, Html, type Content } from './charts/html.js';

const LONG_TABLE_ROWS = 32;
const OPEN_WARNINGS = 4;

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; max-width: 1120px; margin: 0 auto; padding: 24px; overflow-wrap: anywhere }
h1 { font-size: 26px; margin: 0 }
h2 { font-size: 19px; margin: 36px 0 6px; border-bottom: 1px solid #dde2e8; padding-bottom: 4px }
.lead { font-size: 17px }
.note { color: #5a6675; margin: 4px 0 10px }
.warning { background: #fff5e0; border-left: 4px solid #e09b1a; padding: 8px 12px; margin: 8px 0 }
.charts { display: flex; flex-wrap: wrap; gap: 16px 28px; align-items: flex-start }
figure { margin: 0; max-width: 100% }
figcaption { font-weight: 600; font-size: 13px }
svg { max-width: 100%; height: auto }
.table { overflow: auto; max-width: 100% }
.long { max-height: 640px; border: 1px solid #dde2e8; border-radius: 6px; padding: 0 10px }
table { border-collapse: collapse; font-size: 13px; overflow-wrap: break-word }
th, td { padding: 4px 18px 4px 0; text-align: left; vertical-align: top; border-bottom: 1px solid #edf0f3; max-width: 520px }
th { position: sticky; top: 0; background: white; color: #5a6675 }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
pre { background: #f4f6f8; padding: 12px; white-space: pre-wrap; max-height: 200px; overflow: auto; font-size: 13px }
@media print { .long, pre { max-height: none } }
`;

/** The Content-Security-Policy hash of the report's only style sheet. */
export const STYLE_SOURCE = `'sha256-${createHash('sha256').update(STYLE).digest('base64')}'`;
export const REPORT_POLICY = `default-src 'none'; style-src ${STYLE_SOURCE}; base-uri 'none'; form-action 'none'`;

/** Returns a self-contained HTML document, which loads nothing from the network and runs no script. */
export function page(title: string, body: Content): string {
  const head = html`<meta charset="utf-8" /><meta name="viewport" content="width=device-width, initial-scale=1" /><meta
      http-equiv="content-security-policy"
      content="${REPORT_POLICY}"
    /><title>${title}</title>`;
  return `<!doctype html><html lang="en"><head>${head.text}<style>${STYLE}</style></head><body>${
    html`<h1>${title}</h1>
      ${body}`.text
  }</body></html>`;
}

export function section(heading: string, note: Content, ...body: Content[]): Html {
  return html`<section>
    <h2>${heading}</h2>
    ${note ? html`<p class="note">${note}</p>` : ''}${body}
  </section>`;
}

export const figure = (caption: string, chart: Html): Html =>
  html`<figure>
    <figcaption>${caption}</figcaption>
    ${chart}
  </figure>`;

export const sideBySide = (...figures: Content[]): Html => html`<div class="charts">${figures}</div>`;

export function warningList(warnings: readonly StoredNotice[]): Content {
  const notes = warnings.map(({ message }) => html`<p class="warning">${message}</p>`);
  if (notes.length <= OPEN_WARNINGS + 1) return notes;
  return [
    notes.slice(0, OPEN_WARNINGS),
    html`<details>
      <summary>${notes.length - OPEN_WARNINGS} more warnings</summary>
      ${notes.slice(OPEN_WARNINGS)}
    </details>`,
  ];
}

/** Renders a table. Columns that hold numbers are right-aligned. */
export function table(headings: readonly string[], rows: readonly unknown[][]): Html {
  const kinds = headings.map((_, at) => (rows.some((row) => typeof row[at] === 'number') ? 'number' : 'text'));
  const head = headings.map((heading, at) => html`<th class="${kinds[at]}">${heading}</th>`);
  const body = rows.map(
    (row) =>
      html`<tr>
        ${row.map((value, at) => html`<td class="${kinds[at]}">${formatValue(value)}</td>`)}
      </tr>`,
  );
  const isLong = rows.length > LONG_TABLE_ROWS;
  const hint = isLong && html`<p class="note">Scroll the table for all ${rows.length} rows.</p>`;
  return html`<div class="table">
    <div class="table ${isLong && 'long'}">
      <table>
        <thead>
          <tr>
            ${head}
          </tr>
        </thead>
        <tbody>
          ${body}
        </tbody>
      </table>
    </div>
    ${hint}
  </div>`;
}

/** Returns a note such as "The 20 best trials, of 57.", or an empty string if all items are shown. */
export const partOf = (shown: number, all: number, which: string): string =>
  shown < all ? `The ${shown} ${which}, of ${formatValue(all)}. ` : '';
