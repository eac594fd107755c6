import { UserError } from '../../shared/user-error.js';

/** A user error caused by a data file, a query or their options. */
export class TableError extends UserError {}
