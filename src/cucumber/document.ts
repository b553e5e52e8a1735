import { extname } from 'node:path';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { displayPath } from '../files/display-path.ts';
import { decodeText, readBytes } from '../files/read-text.ts';
import { fillText, fillYaml, type Pattern, type PatternFormat, parsePattern, type Scope } from '../match/index.ts';
import { parseJson, stringifyJson } from '../values/json.ts';
import type { Payload } from '../values/payload.ts';
import type { Value } from '../values/value.ts';

const MEDIA_TYPES: Readonly<Record<PatternFormat, string>> = {
  json: 'application/json',
  // YAML is a handier way to write JSON, and is sent as JSON. To send YAML itself, write """application/yaml.
  yaml: 'application/json',
  text: 'text/plain; charset=utf-8',
  xml: 'application/xml',
  form: 'application/x-www-form-urlencoded',
};

const TEXT_FILES: Readonly<Record<string, string>> = {
  '.json': 'json',
  '.yml': 'yaml',
  '.yaml': 'yaml',
  '.xml': 'xml',
  '.txt': 'text',
  '.sql': 'text',
  '.form': 'form',
  '.csv': 'text/csv',
  '.html': 'text/html',
};

const BINARY_FILES: Readonly<Record<string, string>> = {
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.gif': 'image/gif',
  '.pdf': 'application/pdf',
  '.zip': 'application/zip',
};

/** A step's doc string or file: something to send, or something to expect. */
export class Document {
  readonly format: PatternFormat | 'binary';
  readonly mediaType: string;
  readonly #content: string | Buffer;
  readonly #scope: Scope;

  /** `type` is a doc string's media type: a short name, or a full one such as application/ld+json. */
  constructor(content: string | Buffer, type: string | undefined, scope: Scope) {
    const written = type?.trim() || 'json';
    this.#content = content;
    this.#scope = scope;
    this.format = typeof content === 'string' ? formatOf(written) : 'binary';
    this.mediaType = written.includes('/') ? written : MEDIA_TYPES[formatOf(written)];
  }

  /** A file of a known text type is read as a doc string is, placeholders included. Any other is sent byte for byte. */
  static fromFile(path: string, scope: Scope): Document {
    const extension = extname(path).toLowerCase();
    const bytes = readBytes(path);
    const type = TEXT_FILES[extension];
    if (type) return new Document(decodeText(bytes, displayPath(path)), type, scope);
    return new Document(bytes, BINARY_FILES[extension] ?? 'application/octet-stream', scope);
  }

  /** As written, with its placeholders still in it. */
  get source(): string {
    if (typeof this.#content === 'string') return this.#content;
    throw new ColdframeError(
      `This step needs text. Give it a file that ends in ${Object.keys(TEXT_FILES).join(', ')}.`,
    );
  }

  /** What is written is what is sent, apart from placeholders. */
  payload(): Payload {
    const { format, mediaType } = this;
    if (format === 'binary') return { bytes: this.#content as Buffer, mediaType };
    const text =
      format === 'yaml'
        ? stringifyJson(this.value())
        : fillText(format === 'form' ? formOnOneLine(this.source) : this.source, this.#scope, format);
    return { bytes: Buffer.from(text), mediaType };
  }

  /** As data, for protocols that encode it themselves. */
  value(): Value {
    if (this.format === 'yaml') return fillYaml(this.source, this.#scope);
    const text = fillText(this.source, this.#scope, this.format === 'json' ? 'json' : 'text');
    try {
      return this.format === 'json' ? parseJson(text) : text;
    } catch (error) {
      throw new ColdframeError(`The step's text is not valid JSON: ${messageOf(error)}`);
    }
  }

  pattern(): Pattern {
    const { source } = this;
    return parsePattern(
      this.format === 'form' ? formOnOneLine(source) : source,
      this.format as PatternFormat,
      this.#scope,
    );
  }
}

/** The type of a file that is sent byte for byte, from its name. */
export function mediaTypeOfFile(path: string): string {
  const extension = extname(path).toLowerCase();
  const type = TEXT_FILES[extension] ?? BINARY_FILES[extension] ?? 'application/octet-stream';
  if (type === 'yaml') return 'application/yaml';
  return type.includes('/') ? type : MEDIA_TYPES[formatOf(type)];
}

function formatOf(type: string): PatternFormat {
  if (type === 'yml') return 'yaml';
  if (Object.hasOwn(MEDIA_TYPES, type)) return type as PatternFormat;
  if (['sql', 'html', 'csv'].includes(type)) return 'text';
  if (!type.includes('/')) {
    throw new ColdframeError(
      `The doc string's type "${type}" is not known. ${suggest(type, Object.keys(MEDIA_TYPES))}`,
    );
  }
  if (/[/+]json\b/.test(type)) return 'json';
  if (/[/+]xml\b/.test(type)) return 'xml';
  return type.startsWith(MEDIA_TYPES.form) ? 'form' : 'text';
}

/** A form may be written with one field on each line. */
function formOnOneLine(text: string): string {
  return text.trim().replace(/&?\r?\n&?/g, '&');
}
