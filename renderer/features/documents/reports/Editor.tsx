import { FileText, Ruler, Signature, Trash2, X } from 'lucide-react';
import { useEffect, type KeyboardEvent, type ReactElement } from 'react';
import { flushSync } from 'react-dom';
import { messageOf } from '#app/base/errors';
import type { DataSet } from '#app/dicom/data-set';
import { hasWords, SECTIONS, type Section } from '#app/objects/report/draft';
import { withMeasurements } from '#app/objects/report/inserted';
import { imagingModalities } from '#app/objects/report/prefill';
import { sectionLabels } from '#app/objects/report/prose';
import { rankTemplates, withTemplate } from '#app/objects/report/templates';
import { chordOf } from '../../../commands/chord';
import { commands, type CommandId } from '../../../commands/table';
import { draftKeyOf } from '../../../platform/draft-key';
import { Banner } from '../../../ui/components/Banner';
import { Button } from '../../../ui/components/Button';
import { confirm } from '../../../ui/components/confirm';
import type { ViewerStudy } from '../../../viewer/api';
import { ReferenceLink } from '../ReferenceLink';
import { referenceTo } from '../key-images';
import { EditorHeader } from './EditorHeader';
import { OutputButtons } from './OutputButtons';
import { Picker, type Choice } from './Picker';
import { ProseText } from './ProseText';
import { carriedOn, reportDrafts } from './drafts';
import { fieldOf, lastField, leaveEditor, mounted, useEditor } from './editor-state';
import { distinctImages, readMeasurements } from './measurements';
import { newMacro, newTemplate } from './settings-page';
import { savePreliminary, signReport } from './signing';
import { useSnippets } from './snippets';
import { isEditingChord, onFieldKey, selectNextBlank, typeText } from './typing';
import { useDraft, type Editing } from './use-draft';

export interface EditorProps {
  tabId: string;
  study: ViewerStudy;
  reports?: DataSet[] | undefined;
  error?: string | undefined;
}

const keyOf = (id: CommandId): string | undefined => commands[id].keys?.[0];

function statusOf({ state, draft, isStored }: Editing): string {
  const isWritten = isStored && hasWords(draft);
  if (state.final) return isWritten ? 'Addendum, draft' : 'Final';
  return isWritten ? 'Draft' : carriedOn(state) ? 'Preliminary' : 'New report';
}

async function insertMeasurements(tabId: string, study: ViewerStudy, { change }: Editing): Promise<void> {
  const field = fieldOf('findings');
  const say = (text: string): void => useEditor.setState({ problem: { tabId, text } });
  try {
    const { quotes, images } = await readMeasurements(tabId, study);
    if (!Object.values(quotes).some(({ line }) => line)) return say('This study has no measurements yet.');
    let end = field?.selectionEnd ?? 0;
    flushSync(() =>
      change((draft) => {
        const result = withMeasurements(draft, quotes, field?.selectionEnd);
        end = result.end;
        return { ...result.draft, images: distinctImages([...draft.images, ...images]) };
      }),
    );
    field?.focus();
    field?.setSelectionRange(end, end);
  } catch (error) {
    say(`Could not insert the measurements. ${messageOf(error)}`);
  }
}

async function discard(tabId: string, { row }: ViewerStudy, { draft }: Editing): Promise<void> {
  const question = {
    title: 'Discard the draft?',
    message: 'What you have written will be lost.',
    action: 'Discard',
  };
  if (hasWords(draft)) leaveEditor(tabId);
  if (!hasWords(draft) || (await confirm({ ...question, danger: true })))
    await reportDrafts.change(draftKeyOf(row), () => null);
}

function choicesOf(
  { tabId, study: { row } }: EditorProps,
  { state, draft, change }: Editing,
  { templates, macros }: ReturnType<typeof useSnippets>,
): Choice[] {
  const ofTemplates = rankTemplates(templates, row).map((template) => ({
    label: template.name,
    detail: `${template.modalities.join(', ')} template`.trim(),
    choose() {
      flushSync(() => change((now) => withTemplate(now, template, templates)));
      fieldOf('findings')!.focus();
      selectNextBlank(fieldOf('findings')!, 0);
    },
  }));
  const ofMacros = macros.map(({ name, text }) => ({
    label: `.${name}`,
    detail: text,
    choose: () => typeText(lastField()!, text),
  }));
  const keep = (label: string, detail: string, open: (selected: string) => void): Choice => ({
    label,
    detail,
    choose() {
      const { value, selectionStart, selectionEnd } = lastField()!;
      leaveEditor(tabId);
      open(value.slice(selectionStart, selectionEnd));
    },
  });
  const { findings, impression } = draft;
  return [
    ...(state.final ? [] : ofTemplates),
    ...ofMacros,
    keep('New template…', 'From this text', () =>
      newTemplate({ findings, impression, modalities: imagingModalities(row.modalities) }),
    ),
    keep('New macro…', 'From the selected text', newMacro),
  ];
}

/** The report of one tab's own study. It is mounted afresh for each, so neither text nor focus carries over. */
export function Editor(props: EditorProps): ReactElement {
  const { tabId, study, reports, error } = props;
  const editing = useDraft(tabId, study, reports);
  const { state, draft, isStored, isLocked, change } = editing;
  const { final, addenda, unsigned } = state;
  const snippets = useSnippets();
  const picking = useEditor((editor) => editor.picking);
  const problem = useEditor((editor) => (editor.problem?.tabId === tabId ? editor.problem.text : ''));
  useEffect(() => () => useEditor.setState({ picking: false }), []);
  const preliminary = carriedOn(state);
  // What a colleague has saved since the draft was begun.
  const since = final
    ? []
    : unsigned.filter((one) => draft.basis?.includes(one.string('SOPInstanceUID')) === false);
  const current = final ?? (isStored ? undefined : preliminary);

  const onKeyDown = (event: KeyboardEvent): void => {
    const chord = chordOf(event);
    if (chord === 'Esc' && !event.nativeEvent.isComposing) leaveEditor(tabId);
    if (chord === 'Esc' || isEditingChord(chord)) event.stopPropagation();
  };
  const field = (section: Section): ReactElement => {
    const label = final && section === 'findings' ? 'Addendum' : sectionLabels[section];
    return (
      <label key={section} data-section={section}>
        <span>{label}</span>
        <textarea
          name={section}
          aria-label={label}
          dir="auto"
          readOnly={isLocked}
          value={draft[section] ?? ''}
          onFocus={() => mounted.element?.setAttribute('data-field', section)}
          onKeyDown={(event) => onFieldKey(event, snippets.macros)}
          onChange={({ target }) => change((now) => ({ ...now, [section]: target.value }))}
        />
      </label>
    );
  };

  return (
    <section
      ref={(element) => {
        mounted.element = element;
        return () => void (mounted.element === element && (mounted.element = null));
      }}
      className="report-editor"
      aria-label="Report"
      data-signed={final ? true : undefined}
      onKeyDown={onKeyDown}
    >
      <EditorHeader row={study.row} status={statusOf(editing)} />
      <div className="report-tools">
        <Button
          icon={FileText}
          aria-pressed={picking}
          onClick={() => useEditor.setState({ picking: !picking })}
        >
          {final ? 'Macros' : 'Templates'} <kbd aria-hidden>{keyOf('chooseTemplate')}</kbd>
        </Button>
        <Button
          name="insert"
          icon={Ruler}
          title={`Give a measurement the same name on both studies to quote the prior’s value. ${keyOf('insertMeasurements') ?? ''}`}
          onClick={() => void insertMeasurements(tabId, study, editing)}
        >
          Insert measurements
        </Button>
      </div>
      {picking && (
        <Picker
          choices={choicesOf(props, editing, snippets)}
          onClose={() => {
            useEditor.setState({ picking: false });
            lastField()?.focus();
          }}
        />
      )}
      <div className="report-body">
        {[final ?? [], addenda, since].flat().map((one) => (
          <ProseText key={one.string('SOPInstanceUID')} document={one} />
        ))}
        {!final && unsigned.some((one) => one !== preliminary && !since.includes(one)) && (
          <Banner>The study has an unsigned report that is not shown here. Yours will supersede it.</Banner>
        )}
        {SECTIONS.filter(
          (one) => !final || one === 'findings' || (one === 'impression' && draft.impression),
        ).map(field)}
        {draft.images.length > 0 && (
          <ul className="report-links" aria-label="Linked images">
            {draft.images.map((image, i) => (
              <li key={i}>
                <ReferenceLink tabId={tabId} studies={[study]} reference={referenceTo(image)} />
                <Button
                  variant="quiet"
                  icon={X}
                  aria-label="Remove the link"
                  title="Remove the link"
                  onClick={() => change((now) => ({ ...now, images: now.images.toSpliced(i, 1) }))}
                />
              </li>
            ))}
          </ul>
        )}
      </div>
      {error && <Banner tone="error">The study’s reports cannot be read. {error}</Banner>}
      {problem && <Banner tone="warning">{problem}</Banner>}
      <footer>
        {isStored && (
          <Button
            variant="quiet"
            icon={Trash2}
            disabled={isLocked}
            onClick={() => void discard(tabId, study, editing)}
          >
            Discard
          </Button>
        )}
        {current && !isStored && <OutputButtons tabId={tabId} study={study} report={current} isCurrent />}
        <span className="spacer" />
        {!final && isStored && (
          <Button disabled={isLocked || !hasWords(draft)} onClick={() => void savePreliminary(tabId)}>
            Save as preliminary
          </Button>
        )}
        {(!final || isStored) && (
          <Button
            variant="primary"
            icon={Signature}
            title={keyOf('signReport')}
            disabled={isLocked || !hasWords(draft)}
            onClick={() => void signReport(tabId)}
          >
            {final ? 'Sign the addendum' : 'Sign'}
          </Button>
        )}
      </footer>
    </section>
  );
}
