import protobuf, { type Root } from 'protobufjs';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { MessageType } from './message-type.ts';
import { declarationsIn, findType, keepUnknownAnyAsBytes, nameOf, typeNames } from './root.ts';

export interface ProtoMethod {
  /** Reads like "rides.v1.Rides/GetRide". */
  readonly name: string;
  readonly request: MessageType;
  readonly response: MessageType;
  readonly streamsRequests: boolean;
  readonly streamsResponses: boolean;
}

/** The messages and methods of a set of .proto files. */
export class ProtoSchema {
  readonly methods: ReadonlyMap<string, ProtoMethod>;
  /** False when the health service is among the methods only because every schema is given it. */
  readonly declaresHealth: boolean;
  readonly #root: Root;

  constructor(root: Root, declaresHealth: boolean) {
    this.declaresHealth = declaresHealth;
    try {
      root.resolveAll();
    } catch (error) {
      throw new ColdframeError(`The proto files do not fit together: ${messageOf(error)}.`);
    }
    this.#root = root;
    const services = [...declarationsIn(root)].filter((each) => each instanceof protobuf.Service);
    const methods = services.flatMap((service) => service.methodsArray.flatMap((each) => describe(service, each)));
    this.methods = new Map(methods.map((method) => [method.name, method]));
    keepUnknownAnyAsBytes(root);
  }

  /** By full name, such as "rides.v1.Ride". */
  message(name: string): MessageType {
    const type = findType(this.#root, name);
    if (type) return new MessageType(type);
    throw new ColdframeError(`Unknown message type "${name}". ${suggestFullName(name, typeNames(this.#root))}`);
  }
}

/** `owner` reads like `"rides"`. */
export function unknownMethod(owner: string, name: string, schemas: readonly ProtoSchema[]): ColdframeError {
  const known = schemas.flatMap(({ methods }) => [...methods.keys()]);
  return new ColdframeError(`${owner} has no method "${name}". ${suggestFullName(name, known)}`);
}

/** As `suggest`, for names whose package may have been left out. */
function suggestFullName(name: string, known: readonly string[]): string {
  const qualified = known.find((each) => each.endsWith(`.${name}`) || each.endsWith(`/${name}`));
  return qualified ? `Did you mean "${qualified}"?` : suggest(name, known);
}

function describe(service: protobuf.Service, method: protobuf.Method): ProtoMethod[] {
  const { resolvedRequestType, resolvedResponseType } = method;
  if (!resolvedRequestType || !resolvedResponseType) return [];
  return [
    {
      name: `${nameOf(service)}/${method.name}`,
      request: new MessageType(resolvedRequestType),
      response: new MessageType(resolvedResponseType),
      streamsRequests: method.requestStream === true,
      streamsResponses: method.responseStream === true,
    },
  ];
}
