/** Flags come first in an instruction, and often on lines of their own. */
const BUILDKIT_SYNTAX = [
  /^#\s*syntax\s*=/im,
  /^\s*RUN[\s\\]+--/im,
  /^\s*(COPY|ADD)[\s\\]+(--\S+\s[\s\\]*)*--(link|chmod|parents|exclude|checksum|keep-git-dir|unpack)/im,
  /^\s*(RUN|COPY)\s.*<</im,
  /\b(BUILD|TARGET)(PLATFORM|OS|ARCH|VARIANT)\b/i,
];

/** Whether it has what only BuildKit understands, which needs a session with the client, as the docker command has. */
export function needsBuildKit(dockerfile: string): boolean {
  return BUILDKIT_SYNTAX.some((syntax) => syntax.test(dockerfile));
}
