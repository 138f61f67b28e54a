import '../../ui/settings/settings.css';
import { useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { settingRule } from '#app/contract/setting-access';
import type { Settings as Values } from '#app/contract/settings';
import { PRODUCT_NAME, PRODUCT_VERSION } from '#app/dicom/identity';
import { may, refusal, permitted } from '../../platform/access';
import { transport, useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { confirm } from '../../ui/components/confirm';
import { SettingControl } from '../../ui/settings/controls';
import { notSaved } from '../../ui/settings/not-saved';
import type { Field, Section, Shown } from '../../ui/settings/section';
import { showSettings, useSettingsPage } from '../../ui/settings/shown-page';
import { shellExtensions } from '../extensions';

function Setting({ field, values, status }: Shown & { field: Field }): ReactElement {
  const { key, label, help, control } = field;
  const [section, name] = key.split('.') as [keyof Values, string];
  const [refused, setRefused] = useState('');
  const shown = (values[section] as Record<string, unknown>)[name];
  const save = async (value: unknown): Promise<boolean> => {
    if (
      value === true &&
      field.caution &&
      !(await confirm({ title: `${label}?`, message: field.caution, action: 'Turn on', danger: true }))
    )
      return false;
    try {
      // A list is saved whole, so one that is out of date would undo another session's change.
      const was = typeof shown === 'object' ? { [key]: shown } : {};
      await transport.request('settings.set', { values: { [key]: value }, was });
      setRefused('');
      return true;
    } catch (error) {
      const reason = messageOf(error).replaceAll(new RegExp(`\\b${section}\\.[\\w.]+: `, 'g'), '');
      setRefused(notSaved(error, reason));
      return false;
    }
  };
  const barred = refusal(settingRule(key));
  const problem = refused || (status && field.problem?.(status));
  return (
    <div className="setting">
      <div>
        <label htmlFor={key}>{label}</label>
        {help && <p className="muted">{help}</p>}
      </div>
      <fieldset className="setting-control" disabled={barred !== ''} title={barred}>
        <SettingControl
          id={key}
          control={typeof control === 'function' ? control(values) : control}
          value={shown}
          addresses={status?.addresses ?? []}
          save={save}
        />
      </fieldset>
      {problem && (
        <p className="setting-note problem" role="alert">
          {problem}
        </p>
      )}
    </div>
  );
}

function Card({ section, ...shown }: Shown & { section: Section }): ReactElement {
  const { title, personal, before, fields = [], after } = section;
  const barred = !personal && !may('users.list');
  return (
    <section className="card" aria-label={title}>
      <h2>{title}</h2>
      {before && <fieldset disabled={barred}>{before(shown)}</fieldset>}
      {fields.map((field) => (
        <Setting key={field.key} field={field} {...shown} />
      ))}
      {after && <fieldset disabled={barred}>{after(shown)}</fieldset>}
    </section>
  );
}

export function Settings(): ReactElement {
  const { data: values, error } = useRequest('settings.get', {}, ['settings.changed']);
  const status = useRequest('station.status', {}, ['station.changed']).data;
  const page = useSettingsPage();
  const pages = shellExtensions.settingsPages;
  const names = [...new Set(permitted(pages).map(({ name }) => name))];
  const sections = pages.flatMap((each) => (each.name === page ? each.sections : []));
  return (
    <div className="settings">
      <nav aria-label="Pages of settings">
        {names.map((name) => (
          <Button key={name} variant="quiet" aria-pressed={name === page} onClick={() => showSettings(name)}>
            {name}
          </Button>
        ))}
      </nav>
      <div key={page} className="page">
        <header>
          <h1>Settings</h1>
          <p>
            {may('users.list')
              ? 'Changes are saved and take effect as you make them.'
              : 'Only an administrator may change these, apart from the mouse and keys.'}
          </p>
        </header>
        {error && <p className="problem">{error}</p>}
        {values &&
          sections.map((section) => (
            <Card key={section.title} section={section} values={values} status={status} />
          ))}
        <p className="muted">
          {PRODUCT_NAME} {PRODUCT_VERSION} is free software under the MIT licence. It is not a certified
          medical device.
        </p>
      </div>
    </div>
  );
}
