import type { Graph, Tensor } from './graph.js';

const INPUT_TYPES = { numbers: 'double', strings: 'string' } as const;

/** Looks up the columns of one graph input by name, along with the columns derived from them. */
export class GraphColumns {
  private readonly positions: Map<string, number>;
  private readonly singles = new Map<string, Tensor>();

  /** Declares the input, unless it has no columns. */
  constructor(
    private readonly graph: Graph,
    private readonly input: keyof typeof INPUT_TYPES,
    names: readonly string[],
  ) {
    this.positions = new Map(names.map((name, position) => [name, position]));
    if (names.length > 0) graph.input(input, INPUT_TYPES[input], names.length);
  }

  /** Registers a derived column. `value` is `[N, 1]`. */
  add(name: string, value: Tensor): void {
    this.singles.set(name, value);
  }

  /** Returns a column as `[N, 1]`. Repeated calls return the same tensor. */
  one(name: string): Tensor {
    const value = this.singles.get(name) ?? this.several([name]);
    this.singles.set(name, value);
    return value;
  }

  /** Returns `[N, names.length]`, with one Gather for each run of the input's own columns. */
  several(names: readonly string[]): Tensor {
    const parts: (Tensor | number[])[] = [];
    for (const name of names) {
      const [position, computed, last] = [this.positions.get(name), this.singles.get(name), parts.at(-1)];
      if (position !== undefined && Array.isArray(last)) last.push(position);
      else if (position !== undefined) parts.push([position]);
      else if (computed !== undefined) parts.push(computed);
      else throw new Error(`The graph has no column "${name}".`);
    }
    return this.graph.concat(parts.map((part) => (Array.isArray(part) ? this.pick(part) : part)));
  }

  private pick(positions: number[]): Tensor {
    const isWhole = positions.length === this.positions.size && positions.every((position, at) => position === at);
    return isWhole ? this.input : this.graph.columns(this.input, positions);
  }
}
