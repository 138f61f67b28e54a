import type { z } from 'zod';

/** Plainer than the library's own wording. A message that a schema states still comes first. */
export function wording(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_value') return `Choose one of ${issue.values.join(', ')}`;
  if (issue.code === 'too_big' && issue.origin === 'number') return `It must be at most ${issue.maximum}`;
  if (issue.code === 'too_small' && issue.origin === 'number')
    return `It must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`;
  const kinds: Record<string, string> = {
    int: 'a whole number',
    number: 'a number',
    boolean: 'true or false',
    array: 'a list',
  };
  return issue.code === 'invalid_type' && kinds[issue.expected]
    ? `It must be ${kinds[issue.expected]}`
    : undefined;
}
