import type { StandardSchemaV1 } from '@standard-schema/spec';
import { ClientError, type Sent } from './client-error.js';

/** The schema's output for a value. `subject` finishes the start of the error's message, before "invalid". */
export async function validate<Output>(
  schema: StandardSchemaV1<unknown, Output>,
  body: unknown,
  subject: string,
  about: Sent & { response?: Response },
): Promise<Output> {
  const result = await schema['~standard'].validate(body);
  if (!result.issues) return result.value;
  const { issues } = result;
  const place = issues[0]?.path?.map((step) => String(typeof step === 'object' ? step.key : step)).join('.');
  throw new ClientError(
    'validation',
    `${subject} invalid (${place ? `${place}: ` : ''}${issues[0]?.message})`,
    'Mend the data or the schema; see error.issues.',
    { ...about, body, issues },
  );
}
