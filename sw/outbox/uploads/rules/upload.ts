/** How far a resumable upload has come. It is stored with its write; see the page on stored formats. */
export interface Upload {
  fileName?: string;
  /** The upload's URL, once the server has created it. */
  location?: string;
  /** The offset that the server last gave. */
  sentBytes: number;
  /** How often the server has lost the upload, so that it began again. */
  restarts?: number;
  /** Set once a larger piece has been answered with a 413. */
  maxPieceBytes?: number;
  /** The server took the last piece and answered with an error, so a full offset does not prove that it has the file. */
  endRefused?: boolean;
}
