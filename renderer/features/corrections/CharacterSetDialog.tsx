import './corrections.css';
import { useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { LIBRARY } from '#app/contract/studies';
import { characterSetNames } from '#app/dicom/character-sets';
import { formatPersonName } from '#app/dicom/format';
import type { StudyRow } from '#app/view/study-row';
import { transport, useRequest } from '../../platform/transport';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { Banner } from '../../ui/components/Banner';
import { showDialog } from '../../ui/components/Dialog';
import { Tick } from '../../ui/components/Tick';
import { attempt } from '../../ui/components/toast';
import { useSources } from '../../ui/sources';
import { openPaths } from '../../worklist/open';
import { reportCorrection } from './CorrectionDialog';

const names: Record<string, string> = characterSetNames;

function CharacterSetDialog({ study, onClose }: { study: StudyRow; onClose(): void }): ReactElement {
  const { source, uid } = study;
  const { data: readings, error } = useRequest('corrections.readings', { source, uid });
  const [picked, setPicked] = useState<string>();
  const chosen = picked ?? readings?.find(({ isPresent }) => isPresent)?.characterSet;
  const apply = (characterSet: string): void => {
    onClose();
    const opened = useSources.getState().sources.find(({ id }) => id === source);
    if (opened) return void openPaths(opened.paths, characterSet);
    void attempt('Could not correct', async () =>
      reportCorrection(await transport.request('corrections.characterSet', { studyUid: uid, characterSet })),
    );
  };
  return (
    <ActionDialog
      title="Character set"
      description={`Choose the one in which the words read right. ${
        source === LIBRARY
          ? 'The study’s objects will declare it, and so will any that come later.'
          : 'All of these files are opened again in it, and are imported and sent that way. The originals are not changed.'
      }`}
      action="Use this set"
      disabled={!chosen}
      onAction={() => apply(chosen!)}
      onClose={onClose}
    >
      {error && <Banner tone="error">{error}</Banner>}
      {readings?.length === 0 && <p className="muted">This study’s text can be read in only one way.</p>}
      <div className="readings" role="radiogroup" aria-label="Character sets">
        {readings?.map(({ characterSet, patientName, others }) => (
          <Tick
            key={characterSet}
            group="set"
            checked={chosen === characterSet}
            onChange={() => setPicked(characterSet)}
          >
            <span className="ellipsis">{dotted([formatPersonName(patientName), ...others])}</span>
            <span className="muted">{names[characterSet]}</span>
          </Tick>
        ))}
      </div>
    </ActionDialog>
  );
}

export const askCharacterSet = (study: StudyRow): void =>
  showDialog((close) => <CharacterSetDialog study={study} onClose={close} />);
