import type { StandardSchemaV1 } from '@standard-schema/spec';
import { ClientError, type SentRequest } from './client-error.js';

/** The schema's output for a value. `subject` names it in the error: "has a body". */
export async function validate<Output>(
  schema: StandardSchemaV1<unknown, Output>,
  body: unknown,
  subject: string,
  about: SentRequest & { response?: Response },
): Promise<Output> {
  const result = await schema['~standard'].validate(body);
  if (!result.issues) return result.value;
  const { issues } = result;
  const place = issues[0]?.path?.map((step) => String(typeof step === 'object' ? step.key : step)).join('.');
  throw new ClientError(
    'validation',
    `${subject} that is invalid (${place ? `${place}: ` : ''}${issues[0]?.message})`,
    'See error.issues.',
    { ...about, body, issues },
  );
}
