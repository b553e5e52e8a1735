import { z } from 'zod';

/** The keys that make a service, database or queue a container, and shape it. */
export const containerKeys = {
  image: z.string().min(1).optional().describe('Runs it as a container from this image.'),
};

export type ContainerOptions = z.output<z.ZodObject<typeof containerKeys>>;

export function isContainer(options: Readonly<Record<string, unknown>>): boolean {
  return options.image !== undefined;
}
