import { SaxesParser } from 'saxes';
import { TableError } from '../../../errors.js';
import { MAX_RECORD_BYTES } from '../../records/record-scanner.js';
import { asDamage, damaged } from '../damage.js';

export type Attributes = Partial<Record<string, string>>;

/** Receives SAX events. Element names have their namespace prefix removed. */
export interface XmlVisitor {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MAX_DEPTH = 100;
const localName = (name: string) => name.slice(name.indexOf(':') + 1);

/**
 * Streams one XML part of a workbook. The parser expands only XML's predefined entities, which rules out XXE and entity
 * bombs.
 */
export async function visitXml(chunks: AsyncIterable<Buffer>, visitor: XmlVisitor): Promise<void> {
  const parser = new SaxesParser({ position: false, xmlns: false } as const);
  let [depth, bytesSinceTag] = [0, 0];
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) throw damaged('workbook', 'its XML is nested too deeply');
    bytesSinceTag = 0;
    visitor.open(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    visitor.close?.(localName(name));
  });
  parser.on('text', (text) => visitor.text?.(text));
  parser.on('cdata', (text) => visitor.text?.(text));
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of chunks) {
      if ((bytesSinceTag += chunk.length) > MAX_RECORD_BYTES) throw cellTooLong();
      parser.write(decoder.decode(chunk, { stream: true }));
    }
    parser.close();
  } catch (error) {
    throw asDamage('workbook', error);
  }
}

export function cellTooLong(): TableError {
  return new TableError('row_too_long', `A cell of the workbook is over ${MAX_RECORD_BYTES >> 20} MB. Shorten it.`);
}

/** Collects a cell's value or the runs of a rich text string, and skips phonetic guides (`rPh`). */
export class CellText {
  private gathered = '';
  private inValue = false;
  private inGuide = false;

  open(name: string): void {
    this.inGuide ||= name === 'rPh';
    this.inValue = (name === 't' || name === 'v') && !this.inGuide;
  }

  text(text: string): void {
    if (this.inValue) this.gathered += text;
    if (this.gathered.length > MAX_RECORD_BYTES) throw cellTooLong();
  }

  close(name: string): void {
    this.inValue = false;
    if (name === 'rPh') this.inGuide = false;
  }

  /**
   * Returns and clears the text. It decodes escapes such as `_x000D_`, which Excel writes for characters that XML
   * cannot hold.
   */
  take(): string {
    const text = this.gathered;
    this.gathered = '';
    return text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  }
}
