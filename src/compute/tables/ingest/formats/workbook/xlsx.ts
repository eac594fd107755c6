import { posix } from 'node:path';
import { TableError } from '../../../errors.js';
import { builtInStyle, type CellStyle, customStyle } from './cell-format.js';
import type { Sheet, Workbook } from './workbook.js';
import { measureSheet, type SharedParts, XlsxSheetReader } from './xlsx-sheet.js';
import { damaged } from '../damage.js';
import { type Attributes, CellText, visitXml } from './xml.js';
import type { ZipArchive } from '../zip-archive.js';

/** The shared string table is the only large part of a workbook that is held in memory, so its size is capped. */
const MAX_SHARED_BYTES = 512 << 20;
const BYTES_PER_STRING = 32;
const MAX_LISTED_ELEMENTS = 200_000;

/** Returns the attributes of the XML elements at each of `paths`, such as `sheets/sheet`. */
async function elementsOf(zip: ZipArchive, part: string | undefined, paths: string[]): Promise<Attributes[][]> {
  const found = paths.map((): Attributes[] => []);
  if (part === undefined) return found;
  const parents: string[] = [];
  await visitXml(zip.read(part), {
    open(name, attributes) {
      const count = found[paths.indexOf(`${parents.at(-1)}/${name}`)]?.push(attributes);
      if (count > MAX_LISTED_ELEMENTS) throw damaged('workbook', `it has too many ${name} elements`);
      parents.push(name);
    },
    close: () => void parents.pop(),
  });
  return found;
}

async function readStyles(zip: ZipArchive, part: string | undefined): Promise<CellStyle[]> {
  const [custom, styles] = await elementsOf(zip, part, ['numFmts/numFmt', 'cellXfs/xf']);
  const formats = new Map(custom.map(({ numFmtId, formatCode = '' }) => [numFmtId, customStyle(formatCode)]));
  return styles.map(({ numFmtId }) => formats.get(numFmtId) ?? builtInStyle(Number(numFmtId)));
}

async function readSharedStrings(zip: ZipArchive, part: string | undefined): Promise<string[]> {
  const strings: string[] = [];
  if (part === undefined) return strings;
  const cell = new CellText();
  let bytes = 0;
  await visitXml(zip.read(part), {
    open: (name) => cell.open(name),
    text: (text) => cell.text(text),
    close(name) {
      cell.close(name);
      if (name !== 'si') return;
      const text = JSON.stringify(cell.take());
      strings.push(text);
      if ((bytes += 2 * text.length + BYTES_PER_STRING) <= MAX_SHARED_BYTES) return;
      throw new TableError('file_too_large', 'The workbook holds too much text. Save its sheet as CSV.');
    },
  });
  return strings;
}

export async function readXlsx(zip: ZipArchive): Promise<Workbook> {
  const [links] = await elementsOf(zip, 'xl/_rels/workbook.xml.rels', ['Relationships/Relationship']);
  const parts = (type: string) =>
    new Map(
      links
        .filter(({ Type }) => Type?.endsWith(`/${type}`))
        .map(({ Id, Target = '' }) => [Id, posix.resolve('/xl', Target).slice(1)]),
    );
  const [properties, listed] = await elementsOf(zip, 'xl/workbook.xml', ['workbook/workbookPr', 'sheets/sheet']);
  const worksheets = parts('worksheet');
  const unclaimed = new Set(worksheets.values());
  const shared: SharedParts = {
    dateSystem: ['1', 'true'].includes(properties.at(0)?.date1904 ?? '') ? 1904 : 1900,
    strings: await readSharedStrings(zip, [...parts('sharedStrings').values()].at(0)),
    styles: await readStyles(zip, [...parts('styles').values()].at(0)),
  };
  const sheets = listed.flatMap((attributes): Sheet | [] => {
    const id = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1];
    const part = worksheets.get(id);
    // A part counts once, so that a small file cannot have one large part measured over and over.
    if (part === undefined || !unclaimed.delete(part)) return [];
    return {
      name: attributes.name ?? '',
      hidden: (attributes.state ?? 'visible') !== 'visible',
      measure: () => measureSheet(zip.read(part)),
      read: (spooler) => visitXml(zip.read(part), new XlsxSheetReader(shared, spooler)),
    };
  });
  return { format: 'xlsx', dateSystem: shared.dateSystem, sheets };
}
