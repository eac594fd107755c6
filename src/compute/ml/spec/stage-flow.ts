import { stageNamed } from '../catalog.js';
import { holdsStrings } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import { needsLowercase } from '../pipeline/inputs.js';
import type { Component, FeatureGroup } from '../pipeline/pipeline-spec.js';
import { quote } from '../../../shared/messages.js';
import type { Form } from '../stages/stage.js';

const COUNT_TOKENS = 'Add HashingTF or CountVectorizer';

const refusal = (message: string): TrainingError => new TrainingError('invalid_stages', message);

function faultOf(type: string, form: Form): string | undefined {
  const { takes } = stageNamed(type);
  if (takes === 'strings') return form === 'strings' ? undefined : `${type} takes text, but gets ${form}.`;
  if (takes === 'tokens')
    return form === 'tokens'
      ? undefined
      : `${type} takes tokens, but gets ${form}. Put Tokenizer or RegexTokenizer before it.`;
  return form === 'tokens' ? `${type} takes no tokens. ${COUNT_TOKENS} before it.` : undefined;
}

/** Refuses stages that cannot follow each other, or that could not be exported together. */
export function checkGroup({ columns, stages }: FeatureGroup): void {
  const numeric = columns.find(({ type }) => !holdsStrings(type));
  const place = `The stages of ${quote((numeric ?? columns[0]).name)}`;
  const lowercase = needsLowercase(stages);
  let form: Form = numeric ? 'numbers' : 'strings';
  for (const { type, params } of stages) {
    const definition = stageNamed(type);
    const fault = faultOf(type, form) ?? (lowercase ? definition.lowercaseFault?.(params) : undefined);
    if (fault) throw refusal(`${place}: ${fault}`);
    form = definition.gives;
  }
  if (form === 'tokens') throw refusal(`${place} end in tokens, and an estimator needs numbers. ${COUNT_TOKENS}.`);
}

export function checkAssembledStages(stages: readonly Component[]): void {
  const textual = stages.find(({ type }) => faultOf(type, 'numbers'));
  if (!textual) return;
  throw refusal(
    `stages: ${textual.type} works on text, not on the assembled features. Move it into features: {"columns": [...], "stages": [...]}.`,
  );
}
