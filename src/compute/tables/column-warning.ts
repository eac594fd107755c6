import type { Warning, WarningCode } from '../../shared/codes/codes.js';
import { listOf } from '../../shared/messages.js';

/** One warning, short however many columns it is about, or none if there are none. */
export function aboutColumns(code: WarningCode, names: readonly string[], text: string): Warning[] {
  const message = `${names.length === 1 ? 'Column' : 'Columns'} ${listOf(names)}: ${text}`;
  return names.length > 0 ? [{ code, message }] : [];
}
