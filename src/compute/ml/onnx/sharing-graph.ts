import { createHash } from 'node:crypto';
import { Graph, TREE_OPERATOR, type Attribute, type ElementType, type Tensor, type TensorData } from './graph.js';

/** Equal content gives an equal key. Typed arrays count by their bytes, which keeps NaN and -0 apart from other values. */
function keyOf(content: unknown): string {
  const hash = createHash('sha256');
  const text = JSON.stringify(content, (_, value: unknown) => {
    if (typeof value === 'number') return `number ${Object.is(value, -0) ? '-0' : value}`;
    if (!ArrayBuffer.isView(value)) return value;
    hash.update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return `${value.constructor.name} ${value.byteLength}`;
  });
  return hash.update(text).digest('base64');
}

/**
 * A graph that holds each distinct constant and node once. The members of a blend repeat much of each other's work on the
 * raw columns, which is thereby stored and run only once. Every operator must be deterministic.
 */
export class SharingGraph extends Graph {
  private known = new Map<string, Tensor[]>();
  /** Counts the nodes that were added, and not those that were shared. */
  distinctNodes = 0;

  override constant(data: TensorData, dims: readonly number[] = [data.length]): Tensor {
    return this.once([data, dims], () => [super.constant(data, dims)])[0];
  }

  override opWithOutputs(
    count: number,
    operator: string,
    input: readonly Tensor[],
    attributes: Record<string, Attribute> = {},
  ): Tensor[] {
    const add = (): Tensor[] => {
      this.distinctNodes++;
      return super.opWithOutputs(count, operator, input, attributes);
    };
    // Trees are large and never equal, and a loop's body has names of its own.
    const isUnique = operator.endsWith(TREE_OPERATOR) || operator === 'Loop';
    return isUnique ? add() : this.once([count, operator, input, attributes], add);
  }

  /** What is computed in a loop's body cannot be used outside it. */
  override repeatWhile(
    start: Tensor,
    type: ElementType,
    goesOn: (value: Tensor) => Tensor,
    step: (value: Tensor) => Tensor,
  ): Tensor {
    const inScope = (build: typeof step) => (value: Tensor) => {
      const outer = new Map(this.known);
      const result = build(value);
      this.known = outer;
      return result;
    };
    return super.repeatWhile(start, type, inScope(goesOn), inScope(step));
  }

  private once(content: unknown, add: () => Tensor[]): Tensor[] {
    const key = keyOf(content);
    const outputs = this.known.get(key) ?? add();
    this.known.set(key, outputs);
    return outputs;
  }
}
