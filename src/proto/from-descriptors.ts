import protobuf from 'protobufjs';
import descriptor, { type IFileDescriptorProto } from 'protobufjs/ext/descriptor.js';
import { addStandardTypes, addWellKnownTypes } from './root.ts';
import { ProtoSchema } from './schema.ts';

export type FileDescriptor = IFileDescriptorProto;

export function readDescriptor(bytes: Uint8Array): FileDescriptor {
  return descriptor.FileDescriptorProto.decode(bytes) as FileDescriptor;
}

/** From the files that server reflection gives. */
export function schemaFromDescriptors(files: readonly FileDescriptor[]): ProtoSchema {
  // The JSON mapping relies on protobufjs's own declarations of the well-known types, so they replace the server's.
  const wellKnown = addWellKnownTypes(new protobuf.Root());
  const isOwn = ({ name }: { name?: string }): boolean => !wellKnown.lookup(`.google.protobuf.${name}`);
  const own = files.map((file) =>
    file.package === 'google.protobuf'
      ? { ...file, messageType: file.messageType?.filter(isOwn), enumType: file.enumType?.filter(isOwn) }
      : file,
  );
  const root = protobuf.Root.fromDescriptor({ file: [...own, ...wellKnownFiles(wellKnown)] }, { keepCase: true });
  return new ProtoSchema(root, addStandardTypes(root));
}

function wellKnownFiles(root: protobuf.Root): FileDescriptor[] {
  root.resolveAll();
  const { file } = root.toDescriptor('proto3');
  // The mapping knows the fields of a Value by their JSON names.
  const value = file.flatMap(({ messageType }) => messageType ?? []).find(({ name }) => name === 'Value');
  for (const field of value?.field ?? []) field.name = protobuf.util.camelCase(field.name ?? '');
  return file;
}
