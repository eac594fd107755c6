// These rules tell a file's role from its path within an upload. Such a path is never used on this machine's disk.

const MARKER_FOLDER = /(^|\/)(__MACOSX|_temporary|_spark_metadata|_delta_log|\.[^/.][^/]*)\//;
const MARKER = /^(\.|~\$|_(SUCCESS|(common_)?metadata)$|_(committed|started)_|(Thumbs\.db|desktop\.ini)$)|\$folder\$$/;
const DOCUMENT_NAME = /^(read_?me|licen[cs]e|citation|changelog|copying|notice|manifest)(?![a-z])[^.]*(\.txt)?$/i;
const DOCUMENT_TYPE = /\.(md|rst|pdf|docx?|rtf|html?|xml|ya?ml|png|jpe?g|gif|svg|py|r|ipynb|sql|sh|names|bib|crc)$/i;
const TABLE_TYPE = /\.(csv|tsv|parquet|jsonl|ndjson|xlsx?|ods)(\.gz)?$/i;
const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

const baseName = (path: string) => path.slice(path.lastIndexOf('/') + 1);

/** Matches what Spark, Hadoop and desktops leave beside data. Such files are dropped without a word. */
export const isMarker = (path: string): boolean => MARKER_FOLDER.test(path) || MARKER.test(baseName(path));

/** Matches files that describe the data, which are left out and named. */
export const isDocument = (path: string): boolean => DOCUMENT_NAME.test(baseName(path)) || DOCUMENT_TYPE.test(path);

/** A .txt or .json file may hold rows or describe them, but a .csv file is meant as a table. */
export const isNamedAsTable = (path: string): boolean => TABLE_TYPE.test(path) || isSparkPart(path);

export const isSparkPart = (path: string): boolean => /^part-([mr]-)?\d{5}/.test(baseName(path));

const collator = new Intl.Collator('en', { numeric: true });

/** Puts part-2 before part-10. */
export const inNaturalOrder = (paths: readonly string[]): string[] => paths.toSorted(collator.compare);

/** Hive escapes single ASCII characters, and Arrow whole UTF-8 sequences. */
function unescaped(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}

/** Returns the columns that folders such as `year=2024/` stand for. A missing value is empty. */
export function partitionOf(path: string): Map<string, string> {
  const folders = path.split('/').slice(0, -1);
  const pairs = folders.map((folder) => /^([^=]+)=(.*)$/s.exec(folder)).filter((pair) => pair !== null);
  return new Map(
    pairs.map(([, name, value]) => [unescaped(name).trim(), value === NULL_PARTITION ? '' : unescaped(value).trim()]),
  );
}
