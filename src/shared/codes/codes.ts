import type { CodeEntry, CodeSections } from './entry.js';
import { ERRORS } from './errors.js';
import { WARNINGS } from './warnings.js';

type CodeOf<Sections> = { [Title in keyof Sections]: keyof Sections[Title] }[keyof Sections];
export type ErrorCode = CodeOf<typeof ERRORS>;
export type WarningCode = CodeOf<typeof WARNINGS>;

/** The warnings about values sent for prediction. With `strict` they are errors. */
export const FLAG_CODES = ['unseen_category', 'out_of_range', 'unexpected_missing'] as const;
export type FlagCode = (typeof FLAG_CODES)[number];

// These three are type aliases because Prisma does not accept an interface as a JSON value.

/** Something that the user should know about a result that is still usable. */
export type Warning = {
  code: WarningCode;
  message: string;
};

/** Why a job or a run did not succeed. */
export type Failure = {
  code: ErrorCode;
  message: string;
};

/** A warning or failure as it is read back. Another release may have stored it, so its code may be unregistered. */
export type StoredNotice = {
  code: string;
  message: string;
};

const entriesOf = (sections: CodeSections): [string, CodeEntry][] =>
  Object.values(sections).flatMap((section) => Object.entries(section));

const errors = new Map(entriesOf(ERRORS));
const warnings = new Map(entriesOf(WARNINGS));

export const isErrorCode = (code: string): code is ErrorCode => errors.has(code);

/** An unregistered code is assumed to quote cells, as is one that may do so as either an error or a warning. */
export function mayQuoteCells({ code }: StoredNotice): boolean {
  const entries = [errors.get(code), warnings.get(code)].filter((entry) => entry !== undefined);
  return entries.length === 0 || entries.some((entry) => typeof entry === 'string');
}
