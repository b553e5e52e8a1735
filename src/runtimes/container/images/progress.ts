import { createInterface } from 'node:readline';
import { formatDuration } from '../../../time/duration.ts';

/** One line of what the engine sends during a pull or a build. */
export interface Progress {
  readonly id?: string;
  readonly status?: string;
  readonly stream?: string;
  readonly error?: string;
  readonly errorDetail?: { readonly message?: string };
  readonly progressDetail?: { readonly current?: number; readonly total?: number };
}

/** Follows a pull or a build to its end. The engine tells of a failure in the stream, after a status of 200. */
export async function followProgress(
  begin: (abortSignal: AbortSignal) => Promise<NodeJS.ReadableStream>,
  longestSilence: number,
  onProgress: (progress: Progress) => void,
): Promise<void> {
  const over = new AbortController();
  const timer = setTimeout(() => over.abort(), longestSilence);
  try {
    for await (const line of createInterface({ input: await begin(over.signal) })) {
      timer.refresh();
      const progress = JSON.parse(line || '{}') as Progress;
      const failure = progress.errorDetail?.message ?? progress.error;
      if (failure) throw new Error(failure);
      onProgress(progress);
    }
  } catch (error) {
    throw over.signal.aborted ? new Error(`there was no progress for ${formatDuration(longestSilence)}`) : error;
  } finally {
    clearTimeout(timer);
  }
}
