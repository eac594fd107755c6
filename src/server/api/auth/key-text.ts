import { hash } from 'node:crypto';

const PREFIX = 'fsk_';
const ID_LENGTH = 36;

/** Formats an API key. The id in it is not secret; it selects the one hash to compare with. */
export const keyText = (id: string, secret: Buffer): string => `${PREFIX}${id}_${secret.toString('base64url')}`;

export const idIn = (key: string): string => key.slice(PREFIX.length, PREFIX.length + ID_LENGTH);

export const digestOf = (key: string): Buffer => hash('sha256', key, 'buffer');
