import type { Arena } from './arena.js';

/**
 * The values that TypeScript may pass for each field type. An array in the arena stands for its pointer, and 0 is null.
 */
interface FieldValues {
  i32: number;
  u32: number;
  f32: number;
  f64: number;
  usize: number | ArrayBufferView;
}

/** The memory layout of a kernel's class. scripts/build-kernels.js takes it from the compiler. */
export interface RecordLayout {
  bytes: number;
  /** A field of type `state` has an initial value in its class, which must be 0. Only kernels write it. */
  fields: Record<string, { offset: number; type: keyof FieldValues | 'state' }>;
}

/** A value for every field that is not the kernels' own state. */
export type RecordValues<Layout extends RecordLayout, Fields extends RecordLayout['fields'] = Layout['fields']> = {
  [Name in keyof Fields as Fields[Name]['type'] extends 'state' ? never : Name]: FieldValues[Exclude<
    Fields[Name]['type'],
    'state'
  >];
};

/** Writes a record into `target`, which must be zeroed. */
export function storeRecord<Layout extends RecordLayout>(
  target: Uint8Array,
  layout: Layout,
  values: NoInfer<RecordValues<Layout>>,
): void {
  const view = new DataView(target.buffer, target.byteOffset, layout.bytes);
  for (const [name, { offset, type }] of Object.entries(layout.fields)) {
    if (type === 'state') continue;
    const value = (values as Record<string, FieldValues['usize']>)[name];
    const number = typeof value === 'number' ? value : value.byteOffset;
    if (type === 'f64') view.setFloat64(offset, number, true);
    else if (type === 'f32') view.setFloat32(offset, number, true);
    else view.setUint32(offset, number, true);
  }
}

/** Allocates a record in the arena, and returns its pointer. */
export function writeRecord<Layout extends RecordLayout>(
  arena: Arena,
  layout: Layout,
  values: NoInfer<RecordValues<Layout>>,
): number {
  const target = arena.allocate(Uint8Array, layout.bytes);
  storeRecord(target, layout, values);
  return target.byteOffset;
}

/** Returns a function that reads the current value of a record's `u32` fields. */
export function recordReader<Fields extends RecordLayout['fields']>(
  arena: Arena,
  { bytes, fields }: { bytes: number; fields: Fields },
  pointer: number,
): (name: { [Name in keyof Fields]: Fields[Name]['type'] extends 'u32' ? Name : never }[keyof Fields]) => number {
  const view = new DataView(arena.memory.buffer, pointer, bytes);
  return (name) => view.getUint32(fields[name].offset, true);
}
