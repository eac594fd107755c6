import { v7, validate } from 'uuid';
import { z } from 'zod';

/** Ids sort by the time of their making. */
export const newId = (): string => v7();

export const isId = (text: string): boolean => validate(text);

export const idSchema = z.string().refine(isId, 'Expected an id, as the API returned it.');
