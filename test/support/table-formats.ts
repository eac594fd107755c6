import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { sqlString, withDatabase } from '../../src/compute/tables/database.js';
import { folder } from './table-reading.js';

export function zip(files, level = 6) {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level }));
}

export async function parquet(query) {
  const path = join(folder, 'made.parquet');
  await withDatabase({ threads: 1 }, (connection) => connection.run(`COPY (${query}) TO ${sqlString(path)}`));
  return readFileSync(path);
}

export const STYLES = { date: 1, timestamp: 2, time: 3, postalCode: 4, days: 5, percent: 6, euros: 7 };
const FORMATS =
  '<numFmts><numFmt numFmtId="164" formatCode="[$-409]d/m/yy\\ h:mm;@"/><numFmt numFmtId="165" formatCode="00000"/>' +
  '<numFmt numFmtId="166" formatCode="[Red]0.0 &quot;days&quot;"/><numFmt numFmtId="167" formatCode="0.00\\ [$€-407]"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>' +
  `<cellXfs>${[0, 14, 164, 20, 165, 166, 9, 167].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs>`;

/** A cell is null, a number, a boolean, an inline string, or `[attributes, content]` in XML. */
function cellXml(cell, reference) {
  if (cell === null) return '';
  if (Array.isArray(cell)) return `<c r="${reference}" ${cell[0]}>${cell[1]}</c>`;
  if (typeof cell === 'string') return cellXml(['t="inlineStr"', `<is><t>${cell}</t></is>`], reference);
  return cellXml([typeof cell === 'boolean' ? 't="b"' : '', `<v>${Number(cell)}</v>`], reference);
}

export const fixture = (name) => readFileSync(new URL(`../fixtures/formats/${name}`, import.meta.url));

/**
 * The first sheet is stored in the last part, so that only the workbook's order finds it. Each of `otherSheets` is a name
 * or `{ name, rows, state }`.
 */
export function xlsx(rows, { shared = [], otherSheets = [], date1904 = false, merges = [], ...first } = {}) {
  const sheets = [{ name: 'Data', rows, ...first }, ...otherSheets].map((sheet, at) => ({
    ...(typeof sheet === 'string' ? { name: sheet, rows: [] } : sheet),
    part: `worksheets/sheet${9 - at}.xml`,
  }));
  const links = [
    ...sheets.map(({ part }) => ['worksheet', part]),
    ['styles', '/xl/styles.xml'],
    ['sharedStrings', 'strings.xml'],
  ];
  const rowXml = (cells, row) => {
    const content = cells.map((cell, at) => cellXml(cell, String.fromCharCode(65 + at) + (row + 1))).join('');
    return content && `<row r="${row + 1}">${content}</row>`;
  };
  const tabs = sheets
    .map(({ name, state = 'visible' }, at) => `<sheet name="${name}" state="${state}" r:id="r${at}"/>`)
    .join('');
  const merged = `<mergeCells>${merges.map((range) => `<mergeCell ref="${range}"/>`).join('')}</mergeCells>`;
  const sheetXml = (sheet) =>
    `<worksheet><sheetData>${sheet.rows.map(rowXml).join('\n')}</sheetData>${merged}</worksheet>`;
  const targets = links.map(([type, to], at) => `<Relationship Id="r${at}" Type="office/${type}" Target="${to}"/>`);
  return zip({
    ...Object.fromEntries(sheets.toReversed().map((sheet) => [`xl/${sheet.part}`, sheetXml(sheet)])),
    'xl/workbook.xml': `<workbook><workbookPr date1904="${Number(date1904)}"/><sheets>${tabs}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${targets.join('')}</Relationships>`,
    'xl/styles.xml': `<styleSheet>${FORMATS}</styleSheet>`,
    'xl/strings.xml': `<sst>${shared.map((content) => `<si>${content}</si>`).join('')}</sst>`,
  });
}

/** `tables` is the XML of the sheets. The style `unseen` hides one. */
export function ods(tables, manifest = '') {
  const styles = '<style:style style:name="unseen"><style:table-properties table:display="false"/></style:style>';
  return zip({
    mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
    'META-INF/manifest.xml': `<manifest:manifest>${manifest}</manifest:manifest>`,
    'content.xml': `<office:document-content>${styles}<office:spreadsheet>${tables}</office:spreadsheet></office:document-content>`,
  });
}
