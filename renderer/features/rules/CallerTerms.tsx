import type { ReactElement } from 'react';
import { Terms } from '#app/contract/rules/rules';
import { text } from '../../ui/settings/control';
import { type Props, termFields, describeTerms } from './fields';
import { RuleList } from './RuleList';

export function CallerTerms({ values }: Props): ReactElement {
  return (
    <RuleList<Terms>
      setting="rules.callerTerms"
      noun="sender"
      note="A sender listed here has its own classes and syntaxes, under any profile."
      items={values.rules.callerTerms}
      schema={Terms}
      blank={() => ({ name: '', sopClasses: [], transferSyntaxes: [] })}
      fields={[{ name: 'name', label: 'Calling title', control: text }, ...termFields]}
      describe={describeTerms}
    />
  );
}
