import { stageNamed } from '../catalog.js';
import type { Block, Blocks, CodedStrings } from '../data/blocks.js';
import { holdsStrings, type ColumnSchema, type Frame } from '../data/frame.js';
import { denseBlock, type Feature } from '../data/matrix.js';
import { addExpression } from '../expressions/index.js';
import type { StageGraphBlock } from '../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../onnx/graph.js';
import { GraphColumns } from '../onnx/graph-columns.js';
import type { Signature } from '../onnx/contract.js';
import { neededFor, withDerived } from './derived.js';
import type { Component, DerivedColumn, FeatureGroup, GroupColumn, PipelineSpec } from './pipeline-spec.js';

export function needsLowercase(stages: readonly Component[]): boolean {
  return stages.some(({ type, params }) => stageNamed(type).lowercases?.(params));
}

/** Lower-cased dictionaries are cached, since every fold and trial shares a dataset's dictionaries. */
const lowercased = new WeakMap<readonly string[], readonly string[]>();

function inLowercase({ codes, dictionary }: CodedStrings): CodedStrings {
  const lower = lowercased.get(dictionary) ?? dictionary.map((text) => text.toLowerCase());
  lowercased.set(dictionary, lower);
  return { codes, dictionary: lower };
}

const featureOf = ({ name, source = name }: GroupColumn): Feature => ({ name, source });

function byKind({ columns }: FeatureGroup): Record<'numbers' | 'strings', GroupColumn[]> {
  return {
    numbers: columns.filter(({ type }) => !holdsStrings(type)),
    strings: columns.filter(({ type }) => holdsStrings(type)),
  };
}

/** A string column is in the signature twice when it is needed both as it is and in lower case. */
const keyOf = (name: string, lowercase: boolean): string => `${Number(lowercase)}${name}`;

export type InputColumns = Record<'numbers' | 'strings', GraphColumns>;

export function declareInputs(graph: Graph, { numbers, strings }: Signature): InputColumns {
  return {
    numbers: new GraphColumns(
      graph,
      'numbers',
      numbers.map(({ name }) => name),
    ),
    strings: new GraphColumns(
      graph,
      'strings',
      strings.map(({ name, lowercase }) => keyOf(name, lowercase)),
    ),
  };
}

/** Reads the raw and derived columns of each feature group and of the offset, from a frame or in an ONNX graph. */
export class PipelineInputs {
  readonly signature: Signature;
  private readonly derived: DerivedColumn[];

  constructor(
    private readonly spec: PipelineSpec,
    schema: readonly ColumnSchema[],
  ) {
    const needed = new Map<string, { name: string; lowercase: boolean }>();
    const need = (name: string, lowercase = false): unknown => needed.set(keyOf(name, lowercase), { name, lowercase });
    for (const { columns, stages } of spec.groups) {
      const lowercase = needsLowercase(stages);
      for (const { name } of columns) need(name, lowercase);
    }
    if (spec.offsetCol !== undefined) need(spec.offsetCol);
    this.derived = neededFor(
      [...needed.values()].map(({ name }) => name),
      spec.derived,
    );
    for (const name of this.derived.flatMap(({ reads }) => reads)) need(name);

    const types = new Map(schema.map(({ name, type }) => [name, type]));
    const raw = [...needed.values()].flatMap(({ name, lowercase }) => {
      const type = types.get(name);
      return type ? [{ name, type, lowercase }] : [];
    });
    this.signature = {
      numbers: raw.filter(({ type }) => !holdsStrings(type)).map(({ name, type }) => ({ name, type })),
      strings: raw.filter(({ type }) => holdsStrings(type)),
    };
  }

  get sources(): string[] {
    return this.spec.groups.flatMap(({ columns }) => columns.map((column) => featureOf(column).source));
  }

  read(raw: Frame): { groups: Blocks[]; offset?: Float64Array } {
    const frame = withDerived(raw, this.derived);
    const groups = this.spec.groups.map((group) => {
      const { numbers, strings } = byKind(group);
      const spelled = needsLowercase(group.stages) ? inLowercase : (column: CodedStrings) => column;
      const blocks: Block[] = [
        denseBlock(numbers.map(featureOf), (at, spare) => frame.numbers(numbers[at].name, spare)),
        {
          kind: 'strings',
          width: strings.length,
          feature: (at) => featureOf(strings[at]),
          column: (at) => spelled(frame.strings(strings[at].name)),
        },
      ];
      return { rowCount: frame.rowCount, blocks: blocks.filter(({ width }) => width > 0) };
    });
    const { offsetCol } = this.spec;
    return {
      groups,
      offset: offsetCol === undefined ? undefined : frame.numbers(offsetCol).map((value) => value || 0),
    };
  }

  addToGraph(graph: Graph, { numbers, strings }: InputColumns): { groups: StageGraphBlock[][]; offset?: Tensor } {
    const sources = {
      number: (name: string) => numbers.one(name),
      string: (name: string) => strings.one(keyOf(name, false)),
    };
    for (const { name, expression } of this.derived) numbers.add(name, addExpression(graph, expression, sources));

    const groups = this.spec.groups.map((group) => {
      const columns = byKind(group);
      const lowercase = needsLowercase(group.stages);
      const blocks: StageGraphBlock[] = [];
      if (columns.numbers.length > 0) {
        blocks.push({
          kind: 'dense',
          width: columns.numbers.length,
          values: numbers.several(columns.numbers.map(({ name }) => name)),
        });
      }
      if (columns.strings.length > 0) {
        blocks.push({
          kind: 'strings',
          width: columns.strings.length,
          values: strings.several(columns.strings.map(({ name }) => keyOf(name, lowercase))),
        });
      }
      return blocks;
    });
    const offset = this.spec.offsetCol === undefined ? undefined : numbers.one(this.spec.offsetCol);
    return { groups, offset: offset && graph.fillNaN(offset, graph.scalar(0)) };
  }
}
