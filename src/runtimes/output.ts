import { StringDecoder } from 'node:string_decoder';
import { stripVTControlCharacters } from 'node:util';
import { indent } from '../errors/coldframe-error.ts';

export type Stream = 'stdout' | 'stderr';
type LineListener = (text: string, stream: Stream) => void;

const LINES_KEPT = 30;
/** A program that never writes a line end must not fill our memory. */
const LONGEST_LINE = 1 << 20;
const LONGEST_SHOWN = 500;

/** One instance's output as whole lines without colour codes, however it was cut into chunks. */
export class Output {
  readonly #streams = {
    stdout: { decoder: new StringDecoder(), pending: '' },
    stderr: { decoder: new StringDecoder(), pending: '' },
  };
  readonly #listeners = new Set<LineListener>();
  readonly #last: string[] = [];

  onLine(listener: LineListener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  write(stream: Stream, chunk: Uint8Array): void {
    const state = this.#streams[stream];
    const lines = state.decoder.write(chunk).split('\n');
    lines[0] = state.pending + lines[0];
    state.pending = lines.pop() ?? '';
    if (state.pending.length > LONGEST_LINE) {
      lines.push(state.pending);
      state.pending = '';
    }
    for (const line of lines) this.#emit(line, stream);
  }

  end(): void {
    for (const stream of ['stdout', 'stderr'] as const) {
      const state = this.#streams[stream];
      const rest = state.pending + state.decoder.end();
      state.pending = '';
      if (rest) this.#emit(rest, stream);
    }
  }

  /** Lines whose end has not been written yet. */
  get unfinished(): string[] {
    return Object.values(this.#streams).flatMap(({ pending }) => (pending ? [stripVTControlCharacters(pending)] : []));
  }

  get lastLines(): string[] {
    return [...this.#last, ...this.unfinished];
  }

  /** The closing part of an error about the program. */
  describe(): string {
    const lines = this.lastLines.map((line) =>
      line.length > LONGEST_SHOWN ? `${line.slice(0, LONGEST_SHOWN)}…` : line,
    );
    return lines.length > 0 ? `Its last output:\n${indent(lines.join('\n'))}` : 'It wrote no output.';
  }

  #emit(raw: string, stream: Stream): void {
    const line = raw.endsWith('\r') ? raw.slice(0, -1) : raw;
    const text = line.includes('\x1b') ? stripVTControlCharacters(line) : line;
    if (this.#last.push(text) > LINES_KEPT) this.#last.shift();
    for (const listener of this.#listeners) listener(text, stream);
  }
}
