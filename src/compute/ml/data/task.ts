export const TASKS = ['classification', 'regression'] as const;
export type Task = (typeof TASKS)[number];
