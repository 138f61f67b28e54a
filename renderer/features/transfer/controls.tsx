import { Plus } from 'lucide-react';
import type { ReactElement } from 'react';
import { LIBRARY } from '#app/contract/studies';
import { CommandButton } from '../../commands/CommandButton';
import { Button } from '../../ui/components/Button';
import type { BannerProps } from '../../viewer/extensions';
import { includeNode } from '../../worklist/store';
import { editNode } from './nodes/NodeForm';
import { TransferBanners } from './send/TransferBanners';

export const SendButton = (): ReactElement => <CommandButton id="sendStudy" />;

export const AddPacsButton = (): ReactElement => (
  <Button
    needs="nodes.save"
    icon={Plus}
    onClick={() => editNode(undefined, ({ id }) => includeNode(id, true))}
  >
    Add a PACS…
  </Button>
);

export const LibraryStudyBanners = ({ study: { row }, shown }: BannerProps): ReactElement | false =>
  shown && row.source === LIBRARY && <TransferBanners row={row} />;
