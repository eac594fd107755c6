import { v7, validate } from 'uuid';
import { z } from 'zod';

/** Returns a UUIDv7, so ids sort by creation time. */
export const newId = (): string => v7();

/** Returns an id's creation time in epoch milliseconds. */
export const timeOfId = (id: string): number => Number.parseInt(id.slice(0, 13).replace('-', ''), 16);

export const isId = (text: string): boolean => validate(text);

export const idSchema = z.string().refine(isId, 'Expected an id, as the API returned it.');
