import { ColdframeError } from '../errors/coldframe-error.ts';
import { DIALECTS, type Dialect, type TextContext } from './dialects.ts';
import { checkPattern, literal, type Pattern, readerPattern } from './pattern.ts';
import { asText, type Hole, valueOrHole } from './placeholder.ts';
import type { Scope } from './scope.ts';
import { type Gap, readSegments, type Segment } from './segments.ts';
import { joinTemplate, onlyPlaceholder, type Part, splitTemplate } from './template.ts';

type Piece = string | Hole;

const NOT_INSIDE_A_WORD: Gap = { shape: /(?<![\p{L}\d])|(?![\p{L}\d])/uy, accept: () => '' };

/** Expects a whole text, such as a header or a path. */
export function textPattern(text: string, scope: Scope, context: TextContext = 'text'): Pattern {
  return patternFromParts(splitTemplate(text), scope, context);
}

/** Expects a text in which this is found anywhere, such as a log line. */
export function searchPattern(text: string, scope: Scope): Pattern {
  const parts = splitTemplate(text);
  if (parts.length === 0) throw new ColdframeError('An empty text is found everywhere. Say what to look for.');
  const pieces = resolve(parts, scope, DIALECTS.text);
  const segments = toSegments(pieces, DIALECTS.text);
  // "ride {{id}}" with the id 4 must not be found in "ride 42".
  if (typeof parts[0] === 'object' && typeof pieces[0] === 'string') segments.unshift(NOT_INSIDE_A_WORD);
  if (typeof parts.at(-1) === 'object' && typeof pieces.at(-1) === 'string') segments.push(NOT_INSIDE_A_WORD);
  const whole = loneHolePattern(pieces);
  const isSearchAlready = whole && typeof pieces[0] === 'object' && /^(matching|containing)\s/.test(pieces[0].source);
  if (isSearchAlready) return whole;
  return readerPattern(`text with "${joinTemplate(pieces)}"`, (actual) => readSegments(segments, actual, true));
}

export function patternFromParts(parts: readonly Part[], scope: Scope, context: TextContext): Pattern {
  // A lone placeholder is the whole URL or document, so nothing in it is escaped and nothing bounds it.
  const dialect = DIALECTS[onlyPlaceholder(parts) === undefined ? context : 'text'];
  const pieces = resolve(parts, scope, dialect);
  if (dialect === DIALECTS.text && pieces.every((piece) => typeof piece === 'string')) return literal(pieces.join(''));
  const whole = loneHolePattern(pieces);
  if (whole) return whole;
  const segments = toSegments(pieces, dialect);
  return readerPattern(`"${joinTemplate(pieces)}"`, (actual, anywhere) =>
    readSegments(segments, dialect.normalise(actual, ''), anywhere),
  );
}

export function holePattern({ source, test, capture }: Hole): Pattern {
  return source === 'null' ? literal(null) : checkPattern(`{{${source}}}`, test, capture);
}

/** An expectation that stands alone, and need not read its value out of text, means what it means in JSON. */
function loneHolePattern([first, ...rest]: readonly Piece[]): Pattern | undefined {
  return typeof first === 'object' && rest.length === 0 && !first.shape ? holePattern(first) : undefined;
}

/** Writes the variables into the text around them. */
function resolve(parts: readonly Part[], scope: Scope, dialect: Dialect): Piece[] {
  const pieces: Piece[] = [];
  for (const part of parts) {
    const meaning = typeof part === 'string' ? part : valueOrHole(part.source, scope);
    const piece = typeof meaning === 'object' && 'value' in meaning ? dialect.encode(asText(meaning.value)) : meaning;
    if (typeof piece === 'string' && typeof pieces.at(-1) === 'string') pieces[pieces.length - 1] += piece;
    else if (piece !== '') pieces.push(piece);
  }
  return pieces;
}

function toSegments(pieces: readonly Piece[], dialect: Dialect): Segment[] {
  let before = '';
  return pieces.map((piece, index) => {
    if (typeof piece === 'string') {
      const text = dialect.normalise(piece, before);
      before += piece;
      return text;
    }
    if (piece.neverText) throw new ColdframeError(`{{${piece.source}}} cannot stand inside text.`);
    const shape = shapeBetween(pieces[index - 1], piece, pieces[index + 1]);
    return { shape, stop: dialect.stop(before), accept: acceptor(piece, dialect), capture: piece.capture };
  });
}

/** Where no literal text bounds it, a value must not be a slice of a longer one: "104" holds no number below 5. */
function shapeBetween(previous: Piece | undefined, { shape }: Hole, next: Piece | undefined): RegExp | undefined {
  if (shape === undefined) return undefined;
  const start = typeof previous === 'string' ? '' : String.raw`(?<![\d-]|\d\.)`;
  const end = typeof next === 'string' ? '' : String.raw`(?!\.?\d)`;
  return new RegExp(`${start}(?:${shape})${end}`, 'iy');
}

function acceptor({ test, regExp, fromText }: Hole, dialect: Dialect): Gap['accept'] {
  const whole = regExp && new RegExp(`^(?:${regExp.source})$`, regExp.flags);
  return (written) => {
    const text = dialect.decode(written);
    if (whole) return whole.test(text) ? text : undefined;
    const value = fromText ? fromText(text) : text;
    // "/rides/{{any}}" must not pass for "/rides/".
    return text !== '' && test(value) ? value : undefined;
  };
}
