import { TableError } from '../../errors.js';
import type { Dialect } from '../../table-schema.js';
import type { ByteSource } from '../records/byte-source.js';
import { type DecodedText, decodeText } from '../records/decode.js';
import { parseEncoding, type ReadOptions } from '../records/read-options.js';
import type { TableSource } from '../records/table-source.js';
import { openDelimited } from './delimited.js';

/** The columns that a model needs, and the dialect of its training file. */
export interface TrainedOn {
  names: string[];
  dialect: Dialect | null;
}

/** What is known about a text besides its bytes. */
interface Hints {
  options: ReadOptions;
  charset?: string;
  model?: TrainedOn;
}

/** Returns a content type's charset. Many clients say UTF-8 or ASCII of any file, so those are left to detection. */
export function charsetOf(contentType = ''): string | undefined {
  const label = /;\s*charset\s*=\s*"?([\w.:-]+)/i.exec(contentType)?.[1];
  const charset = label && !/ascii/i.test(label) ? parseEncoding(label) : undefined;
  return charset === 'utf-8' ? undefined : charset;
}

/** A charset yields to text that is valid UTF-8, because some clients label every body as ISO-8859-1. */
export function decodeSent(source: ByteSource, { options: { encoding }, charset, model }: Hints): DecodedText {
  if (encoding ?? !charset) {
    const trained = model?.dialect?.encoding ?? undefined;
    const text = decodeText(source, encoding, trained?.startsWith('utf-') ? undefined : trained);
    // Release 0.1.0 took every code page for Windows-1252, so its models know their names and categories in that form.
    const isOtherPage = !encoding && text.encoding !== trained && !text.encoding.startsWith('utf-');
    return isOtherPage && trained === 'windows-1252' ? decodeText(source, trained) : text;
  }
  try {
    // Text in these two encodings can be valid UTF-8 as well.
    return decodeText(source, /^(utf-16|iso-2022)/.test(charset ?? '') ? charset : 'utf-8');
  } catch (error) {
    if (!(error instanceof TableError) || error.code !== 'bad_encoding') throw error;
    return decodeText(source, charset);
  }
}

/** Opens delimited text. A model's rows are first looked for in the dialect of its training file. */
export function openSentText(text: DecodedText, bytes: number, { options, model }: Hints): TableSource {
  if (!model) return openDelimited(text, bytes, options);
  const { names, dialect } = model;
  const known = { names, delimiter: dialect?.delimiter ?? undefined, header: dialect?.header ?? undefined };
  return openDelimited(
    text,
    bytes,
    { ...options, quote: options.quote ?? (dialect?.quote === 'none' ? 'none' : undefined) },
    known,
  );
}
