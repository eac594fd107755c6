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

export const STYLES = { date: 1, timestamp: 2, time: 3, postalCode: 4, days: 5 };
const FORMATS =
  '<numFmts><numFmt numFmtId="164" formatCode="[$-409]d/m/yy\\ h:mm;@"/><numFmt numFmtId="165" formatCode="00000"/>' +
  '<numFmt numFmtId="166" formatCode="[Red]0.0 &quot;days&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>' +
  `<cellXfs>${[0, 14, 164, 20, 165, 166].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs>`;

/** A cell is null, a number, a boolean, an inline string, or `[attributes, content]` in XML. */
function cellXml(cell, reference) {
  if (cell === null) return '';
  if (Array.isArray(cell)) return `<c r="${reference}" ${cell[0]}>${cell[1]}</c>`;
  if (typeof cell === 'string') return cellXml(['t="inlineStr"', `<is><t>${cell}</t></is>`], reference);
  return cellXml([typeof cell === 'boolean' ? 't="b"' : '', `<v>${Number(cell)}</v>`], reference);
}

/** The first sheet is stored in the last part, so that only the workbook's order finds it. */
export function xlsx(rows, { shared = [], otherSheets = [], date1904 = false } = {}) {
  const sheets = ['Data', ...otherSheets].map((name, at) => ({ name, part: `worksheets/sheet${9 - at}.xml` }));
  const links = [
    ...sheets.map(({ part }) => ['worksheet', part]),
    ['styles', '/xl/styles.xml'],
    ['sharedStrings', 'strings.xml'],
  ];
  const rowXml = (cells, row) => {
    const content = cells.map((cell, at) => cellXml(cell, String.fromCharCode(65 + at) + (row + 1))).join('');
    return content && `<row r="${row + 1}">${content}</row>`;
  };
  const tabs = sheets.map(({ name }, at) => `<sheet name="${name}" r:id="r${at}"/>`).join('');
  const targets = links.map(([type, to], at) => `<Relationship Id="r${at}" Type="office/${type}" Target="${to}"/>`);
  return zip({
    ...Object.fromEntries(sheets.toReversed().map(({ part }) => [`xl/${part}`, '<worksheet/>'])),
    [`xl/${sheets[0].part}`]: `<worksheet><sheetData>${rows.map(rowXml).join('\n')}</sheetData></worksheet>`,
    'xl/workbook.xml': `<workbook><workbookPr date1904="${Number(date1904)}"/><sheets>${tabs}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${targets.join('')}</Relationships>`,
    'xl/styles.xml': `<styleSheet>${FORMATS}</styleSheet>`,
    'xl/strings.xml': `<sst>${shared.map((content) => `<si>${content}</si>`).join('')}</sst>`,
  });
}
