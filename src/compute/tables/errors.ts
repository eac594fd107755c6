import { UserError } from '../../shared/user-error.js';

/** A fault in the user's file or options. */
export class TableError extends UserError {}
