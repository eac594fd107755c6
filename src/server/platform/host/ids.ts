import { v7, validate } from 'uuid';
import { z } from 'zod';

/** Ids sort by the time of their making. */
export const newId = (): string => v7();

/** In epoch milliseconds. */
export const timeOfId = (id: string): number => Number.parseInt(id.slice(0, 13).replace('-', ''), 16);

export const isId = (text: string): boolean => validate(text);

export const idSchema = z.string().refine(isId, 'Expected an id, as the API returned it.');
