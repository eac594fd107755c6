import type { Warning, WarningCode } from '../../shared/codes/codes.js';
import { listOf } from '../../shared/messages.js';

/** Returns one warning that names the first few of the columns, or no warning if `names` is empty. */
export function aboutColumns(code: WarningCode, names: readonly string[], text: string): Warning[] {
  const message = `${names.length === 1 ? 'Column' : 'Columns'} ${listOf(names)}: ${text}`;
  return names.length > 0 ? [{ code, message }] : [];
}
