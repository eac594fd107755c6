import { operationsOf } from './openapi.js';

const BOUNDS = { minimum: 1, minLength: 1, minItems: 1, maximum: -1, maxLength: -1, maxItems: -1 };

/** The plain schemas that a schema allows, with references followed. */
function choicesOf(schema, document) {
  const { $ref, allOf, oneOf, anyOf, ...own } = schema ?? {};
  const inner = $ref ? [document.components.schemas[$ref.split('/').at(-1)]] : (allOf ?? oneOf ?? anyOf);
  return inner
    ? inner.flatMap((choice) => choicesOf(choice, document)).map((choice) => ({ ...choice, ...own }))
    : [own];
}

/** A request must take all that it took, and mean the same by it. */
function requestChanges(before, after) {
  const tighter = Object.keys(BOUNDS).filter(
    (bound) => bound in after && !(BOUNDS[bound] * (before[bound] - after[bound]) >= 0),
  );
  return [
    after.type && after.type !== before.type && `${before.type}${after.type}` !== 'integernumber' && 'has another type',
    before.nullable && !after.nullable && 'takes no null',
    after.enum && !before.enum?.every((value) => after.enum.includes(value)) && 'takes fewer values',
    'default' in before && JSON.stringify(before.default) !== JSON.stringify(after.default) && 'has another default',
    after.pattern && after.pattern !== before.pattern && 'has another pattern',
    ...tighter.map((bound) => `has a tighter ${bound}`),
    ...(after.required ?? []).filter((name) => !before.required?.includes(name)).map((name) => `requires ${name}`),
  ];
}

/** An answer must keep its fields and their types. It may gain fields, and values in a list of choices. */
function answerChanges(before, after) {
  return [
    before.type && after.type !== before.type && 'has another type',
    after.nullable && !before.nullable && 'may be null',
    before.enum && !before.enum.every((value) => after.enum?.includes(value)) && 'has lost a value',
    ...(before.required ?? []).filter((name) => !after.required?.includes(name)).map((name) => `may lack ${name}`),
  ];
}

/** What would break a program that was written against the first OpenAPI document. */
export function breakingChanges(released, current) {
  function compareChoice(before, after, place, rule) {
    const own = rule(before, after)
      .filter(Boolean)
      .map((change) => `${place} ${change}`);
    const fields = Object.entries(before.properties ?? {}).flatMap(([name, field]) =>
      compare(field, after.properties?.[name], `${place}.${name}`, rule),
    );
    const contents = ['items', 'additionalProperties'].filter((key) => typeof before[key] === 'object');
    return [...own, ...fields, ...contents.flatMap((key) => compare(before[key], after[key], `${place}[]`, rule))];
  }

  /** Each old choice is held against the new one that is nearest to it. */
  function compare(before, after, place, rule) {
    if (!after) return [`${place} is gone`];
    const choices = choicesOf(after, current);
    const tagOf = ({ properties }) => String(properties?.type?.enum);
    return choicesOf(before, released).flatMap((old) => {
      const alike = choices.filter((choice) => tagOf(choice) === tagOf(old));
      return (alike.length > 0 ? alike : choices)
        .map((choice) => compareChoice(old, choice, place, rule))
        .sort((a, b) => a.length - b.length)[0];
    });
  }

  const compareContent = (before, after, place, rule) =>
    Object.entries(before?.content ?? {}).flatMap(([type, { schema }]) =>
      compare(schema, after?.content?.[type]?.schema, `${place} (${type})`, rule),
    );
  const asObject = ({ parameters = [] }) => ({
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  });

  return operationsOf(released).flatMap((before) => {
    const place = `${before.method} ${before.path}`;
    const after = current.paths[before.path]?.[before.method.toLowerCase()];
    if (!after) return [`${place} is gone`];
    return [
      ...(after['x-scope'] === before['x-scope'] ? [] : [`${place} needs another scope`]),
      ...compare(asObject(before), asObject(after), `${place} parameters`, requestChanges),
      ...compareContent(before.requestBody, after.requestBody, `${place} body`, requestChanges),
      ...Object.entries(before.responses).flatMap(([status, response]) =>
        after.responses[status]
          ? compareContent(response, after.responses[status], `${place} ${status}`, answerChanges)
          : [`${place} no longer answers ${status}`],
      ),
    ];
  });
}
