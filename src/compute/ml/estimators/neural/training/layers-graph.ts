import { Graph, type Tensor } from '../../../onnx/graph.js';
import { floatIn, FUNCTIONS } from '../activations.js';
import type { Layout, Span } from '../layout.js';
import type { Activation } from '../params.js';
import type { Targets } from '../targets.js';

/** Probabilities are raised to this, so that gradients avoid subnormal numbers, which are slow. */
const SMALLEST_PROBABILITY = 1e-11;
/**
 * The runtime sums a product in blocks of this many terms. It takes longer blocks when a thread gets few columns, unless
 * the left factor is transposed.
 */
const TERMS_A_BLOCK = 128;

export interface Architecture {
  layout: Layout;
  activation: Activation;
  loss: Targets['loss'];
}

/**
 * What a pass computes: only the `loss`, also the `gradient` of the loss, or the `sensitivity` of the outputs to the
 * encoded row. For the last, `targets` is the weight of each output.
 */
export type Purpose = 'loss' | 'gradient' | 'sensitivity';

/**
 * The dense layers as a float graph, which must be run as it is written. Its inputs are the `parameters`, the `masks`, `encoded` `[N, rowWidth]`, `targets`
 * `[N, outputs]` and, unless it computes only the loss, the rows' weights `shares` `[N, 1]`.
 */
export interface LayersGraph {
  file: Uint8Array;
  parameters: { name: string; span: Span; dims: number[] }[];
  /** The `[N, units]` dropout factors of each hidden layer. */
  masks: { name: string; units: number }[];
  /** The output `[N, outputs]`: log probabilities, or the errors of a regression. */
  scores: Tensor;
  gradients: { name: Tensor; span: Span }[];
  /** The output `[N, rowWidth]`: the gradient at the encoded rows, if anything needs it. */
  slopes?: Tensor;
}

/** Given the gradient at a step's result, adds that of its parameters and returns the gradient at its input. */
type Backward = (slopes: Tensor) => Tensor;

export function buildLayersGraph(architecture: Architecture, purpose: Purpose, hasDropout: boolean): LayersGraph {
  return new Builder(architecture, purpose).build(hasDropout);
}

class Builder {
  private readonly graph = new Graph();
  private readonly parameters: LayersGraph['parameters'] = [];
  private readonly masks: LayersGraph['masks'] = [];
  private readonly gradients: LayersGraph['gradients'] = [];
  private readonly tape: Backward[] = [];
  private readonly needsSlopes: boolean;
  private ones?: Tensor;

  constructor(
    private readonly architecture: Architecture,
    private readonly purpose: Purpose,
  ) {
    const { rowWidth, denseWidth } = architecture.layout;
    this.needsSlopes = purpose === 'sensitivity' || (purpose === 'gradient' && rowWidth > denseWidth);
  }

  build(hasDropout: boolean): LayersGraph {
    const { graph, parameters, masks, gradients, purpose } = this;
    const { layout, loss } = this.architecture;
    let margins = this.addFirstLayer(graph.input('encoded', 'float', layout.rowWidth));
    for (let depth = 1; depth < layout.layers.length; depth++) {
      const activations = this.addActivation(margins);
      margins = this.addLayer(hasDropout ? this.addDropout(activations, depth) : activations, depth);
    }
    const targets = graph.input('targets', 'float', layout.layers[layout.layers.length - 1].units);
    const scores = loss === 'softmax' ? graph.op('LogSoftmax', [margins]) : graph.op('Sub', [margins, targets]);
    graph.expose(scores, 'float');
    if (purpose === 'loss') return { file: graph.encode(), parameters, masks, gradients, scores };

    const shares = graph.input('shares', 'float', 1);
    const errors = purpose === 'sensitivity' ? targets : loss === 'softmax' ? this.surplus(margins, targets) : scores;
    const first = this.tape.reduceRight((slopes, backward) => backward(slopes), graph.op('Mul', [errors, shares]));
    const slopes = this.needsSlopes ? graph.expose(first, 'float') : undefined;
    return { file: graph.encode(), parameters, masks, gradients, scores, slopes };
  }

  private surplus(margins: Tensor, targets: Tensor): Tensor {
    const { graph } = this;
    const probabilities = graph.op('Clip', [graph.op('Softmax', [margins]), floatIn(graph, SMALLEST_PROBABILITY)]);
    return graph.op('Sub', [probabilities, targets]);
  }

  private addFirstLayer(encoded: Tensor): Tensor {
    const { graph, tape } = this;
    const { layers, rowWidth, scales } = this.architecture.layout;
    const [{ inputs, units }] = layers;
    const addScaledLayer = (values: Tensor): Tensor =>
      this.addLayer(scales.length > 0 ? this.addScales(values) : values, 0);
    if (inputs === rowWidth) return addScaledLayer(encoded);

    // The rest of the row is the sparse inputs' part of the pre-activations, and padding.
    const columns = (start: number, end: number): Tensor =>
      graph.op('Slice', [encoded, graph.int64s([start]), graph.int64s([end]), graph.int64s([1])]);
    const sums = graph.op('Add', [addScaledLayer(columns(0, inputs)), columns(inputs, inputs + units)]);
    const steps = tape.splice(0);
    tape.push((slopes) => {
      const joined = graph.concat([steps.reduceRight((later, backward) => backward(later), slopes), slopes]);
      const padding = rowWidth - inputs - units;
      return padding > 0 ? graph.op('Pad', [joined, graph.int64s([0, 0, 0, padding])]) : joined;
    });
    return sums;
  }

  private addScales(values: Tensor): Tensor {
    const { graph } = this;
    const { scales } = this.architecture.layout;
    const factors = this.parameter(scales, [scales.length]);
    this.tape.push((slopes) => {
      this.addGradient(scales, () => this.columnSums(graph.op('Mul', [slopes, values])));
      return this.needsSlopes ? graph.op('Mul', [slopes, factors]) : slopes;
    });
    return graph.op('Mul', [values, factors]);
  }

  private addLayer(values: Tensor, depth: number): Tensor {
    const { graph } = this;
    const { layers, scales } = this.architecture.layout;
    const { inputs, units, weights, biases } = layers[depth];
    const matrix = this.parameter(weights, [inputs, units]);
    this.tape.push((slopes) => {
      this.addGradient(weights, () => graph.op('Gemm', [values, slopes], { transA: 1 }));
      this.addGradient(biases, () => this.columnSums(slopes));
      const isNeeded = depth > 0 || scales.length > 0 || this.needsSlopes;
      return isNeeded ? this.product([slopes, matrix], units, 1) : slopes;
    });
    return this.product([values, matrix, this.parameter(biases, [units])], inputs, 0);
  }

  /** Adds a Gemm whose sums have `depth` terms, in a form that rounds alike on any number of threads. */
  private product([left, ...rest]: Tensor[], depth: number, transB: number): Tensor {
    const { graph } = this;
    if (depth <= TERMS_A_BLOCK) return graph.op('Gemm', [left, ...rest], { transB });
    return graph.op('Gemm', [graph.op('Transpose', [left]), ...rest], { transA: 1, transB });
  }

  private addActivation(sums: Tensor): Tensor {
    const activation = FUNCTIONS[this.architecture.activation].trained(this.graph, sums);
    this.tape.push((slopes) => this.graph.op('Mul', [slopes, activation.derivative()]));
    return activation.values;
  }

  private addDropout(values: Tensor, depth: number): Tensor {
    const { graph } = this;
    const units = this.architecture.layout.layers[depth].inputs;
    const name = graph.input(`mask${depth}`, 'float', units);
    this.masks.push({ name, units });
    this.tape.push((slopes) => graph.op('Mul', [slopes, name]));
    return graph.op('Mul', [values, name]);
  }

  /** This is a product with ones, because ReduceSum orders its additions by the number of threads. */
  private columnSums(values: Tensor): Tensor {
    const { graph } = this;
    this.ones ??= graph.op('Expand', [floatIn(graph, 1), graph.op('Shape', ['shares'])]);
    return graph.op('Gemm', [this.ones, values], { transA: 1 });
  }

  private parameter(span: Span, dims: number[]): Tensor {
    const name = this.graph.fixedInput(`parameters${span.start}`, 'float', dims);
    this.parameters.push({ name, span, dims });
    return name;
  }

  private addGradient(span: Span, compute: () => Tensor): void {
    if (this.purpose === 'gradient') this.gradients.push({ name: this.graph.expose(compute(), 'float'), span });
  }
}
