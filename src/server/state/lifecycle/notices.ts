import { mayQuoteCells, type StoredNotice } from '../../../shared/codes/codes.js';

export interface Notices {
  warnings: StoredNotice[];
  error: StoredNotice | null;
}

/** Replaces the messages that `isPrivate` selects with `message`. Codes stay, because programs branch on them. */
export function redactNotices({ warnings, error }: Notices, message: string, isPrivate = mayQuoteCells): Notices {
  const redact = (notice: StoredNotice): StoredNotice => (isPrivate(notice) ? { code: notice.code, message } : notice);
  return { warnings: warnings.map(redact), error: error && redact(error) };
}
