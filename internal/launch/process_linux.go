package launch

import "syscall"

// endWithLeader stops the launcher even if the leader is killed outright.
func endWithLeader(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGTERM }
