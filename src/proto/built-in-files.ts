/** Files that many schemas import and protobufjs does not bundle. A user's own copy is preferred. */
const declarations: Readonly<Record<string, string>> = {
  'google/rpc/status.proto': `package google.rpc;
    message Status { int32 code = 1; string message = 2; repeated google.protobuf.Any details = 3; }`,
  'google/rpc/error_details.proto': `package google.rpc;
    message ErrorInfo { string reason = 1; string domain = 2; map<string, string> metadata = 3; }
    message RetryInfo { google.protobuf.Duration retry_delay = 1; }
    message DebugInfo { repeated string stack_entries = 1; string detail = 2; }
    message QuotaFailure {
      message Violation { string subject = 1; string description = 2; }
      repeated Violation violations = 1;
    }
    message PreconditionFailure {
      message Violation { string type = 1; string subject = 2; string description = 3; }
      repeated Violation violations = 1;
    }
    message BadRequest {
      message FieldViolation {
        string field = 1; string description = 2; string reason = 3; LocalizedMessage localized_message = 4;
      }
      repeated FieldViolation field_violations = 1;
    }
    message RequestInfo { string request_id = 1; string serving_data = 2; }
    message ResourceInfo { string resource_type = 1; string resource_name = 2; string owner = 3; string description = 4; }
    message Help { message Link { string description = 1; string url = 2; } repeated Link links = 1; }
    message LocalizedMessage { string locale = 1; string message = 2; }`,
  'google/type/date.proto': 'package google.type; message Date { int32 year = 1; int32 month = 2; int32 day = 3; }',
  'google/type/decimal.proto': 'package google.type; message Decimal { string value = 1; }',
  'google/type/latlng.proto': 'package google.type; message LatLng { double latitude = 1; double longitude = 2; }',
  'google/type/money.proto':
    'package google.type; message Money { string currency_code = 1; int64 units = 2; int32 nanos = 3; }',
  'grpc/health/v1/health.proto': `package grpc.health.v1;
    message HealthCheckRequest { string service = 1; }
    message HealthCheckResponse {
      enum ServingStatus { UNKNOWN = 0; SERVING = 1; NOT_SERVING = 2; SERVICE_UNKNOWN = 3; }
      ServingStatus status = 1;
    }
    service Health {
      rpc Check(HealthCheckRequest) returns (HealthCheckResponse);
      rpc Watch(HealthCheckRequest) returns (stream HealthCheckResponse);
    }`,
};

export function builtInFile(name: string): string | undefined {
  return Object.hasOwn(declarations, name) ? `syntax = "proto3"; ${declarations[name]}` : undefined;
}

/** Every schema gets these, so that any server's status details and health can be read. Keyed by a type in each. */
export const ALWAYS_LOADED = {
  'google.rpc.Status': 'google/rpc/status.proto',
  'google.rpc.ErrorInfo': 'google/rpc/error_details.proto',
  'grpc.health.v1.HealthCheckRequest': 'grpc/health/v1/health.proto',
} as const;

/** Such files declare options, which change nothing on the wire, so a missing one does no harm. */
export function isOptionsFile(name: string): boolean {
  return /^(google\/api|(buf\/)?validate|protoc-gen-\w+\/options|gogoproto|gnostic)\//.test(name);
}
