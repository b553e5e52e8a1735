import { CHUNK_SIZE } from '../html/page-data.ts';
import type { Attempt } from '../run/model.ts';

export async function unpack<T>(id: string): Promise<T> {
  const bytes = Uint8Array.from(atob(document.getElementById(id)?.textContent ?? ''), (byte) => byte.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json();
}

/** `position` is the scenario's among the page's entries. */
export async function attemptsAt(position: number): Promise<Attempt[]> {
  const chunk = await unpack<Attempt[][]>(`chunk-${Math.floor(position / CHUNK_SIZE)}`);
  return chunk[position % CHUNK_SIZE] ?? [];
}
