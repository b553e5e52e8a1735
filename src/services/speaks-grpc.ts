import type { Service } from './service.ts';

/** Whether anything in its configuration says so. */
export function speaksGrpc({ options, portNames }: Service): boolean {
  return (
    options.proto !== undefined ||
    portNames.includes('grpc') ||
    /^grpcs?:/.test(options.url ?? '') ||
    options.ready?.some(({ grpc }) => grpc !== undefined) === true
  );
}
