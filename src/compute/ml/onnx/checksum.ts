import { createHash } from 'node:crypto';

export function checksumOf(file: Uint8Array): string {
  return createHash('sha256').update(file).digest('hex');
}
