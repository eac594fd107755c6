import type { Arena } from '../../../wasm/arena.js';
import { RECORDS } from '../../../wasm/generated/trees.js';
import { recordReader, writeRecord } from '../../../wasm/record.js';
import { NODE, SET_BYTES, type Tree } from '../model/tree.js';

export interface TreeCapacity {
  nodes: number;
  sets: number;
  entries: number;
}

/** A buffer in the arena into which a kernel writes one finished tree. */
export class TreePack {
  readonly record: number;
  private readonly room: Omit<Tree, 'meanDepth'>;
  private readonly read: (field: 'nodeCount' | 'setCount' | 'entryCount' | 'depth') => number;

  static bytes({ nodes, sets, entries }: TreeCapacity): number {
    return nodes * NODE.WORDS * 4 + sets * SET_BYTES + entries * 12;
  }

  constructor(arena: Arena, capacity: TreeCapacity) {
    this.room = {
      nodes: arena.allocate(Uint32Array, capacity.nodes * NODE.WORDS),
      sets: arena.allocate(Uint8Array, capacity.sets * SET_BYTES),
      entryOutputs: arena.allocate(Uint32Array, capacity.entries),
      entryValues: arena.allocate(Float64Array, capacity.entries),
    };
    this.record = writeRecord(arena, RECORDS.Pack, {
      nodeCount: 0,
      setCount: 0,
      entryCount: 0,
      depth: 0,
      ...this.room,
    });
    this.read = recordReader(arena, RECORDS.Pack, this.record);
  }

  copyOut(): Tree {
    const [nodeCount, setCount, entryCount] = [this.read('nodeCount'), this.read('setCount'), this.read('entryCount')];
    return {
      nodes: this.room.nodes.slice(0, nodeCount * NODE.WORDS),
      sets: this.room.sets.slice(0, setCount * SET_BYTES),
      entryOutputs: this.room.entryOutputs.slice(0, entryCount),
      entryValues: this.room.entryValues.slice(0, entryCount),
      meanDepth: this.read('depth') / 100,
    };
  }
}
