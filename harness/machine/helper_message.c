#include "harness/machine/helper_message.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

union control {
    struct cmsghdr header;
    char room[CMSG_SPACE(sizeof(int))];
};

bool helper_message_send(int channel, const struct helper_message *message, int fd)
{
    union control control;
    memset(&control, 0, sizeof control);
    struct iovec bytes = {(void *)message, sizeof *message};
    struct msghdr packet = {.msg_iov = &bytes, .msg_iovlen = 1};
    if (fd >= 0) {
        packet.msg_control = &control;
        packet.msg_controllen = sizeof control;
        control.header.cmsg_len = CMSG_LEN(sizeof fd);
        control.header.cmsg_level = SOL_SOCKET;
        control.header.cmsg_type = SCM_RIGHTS;
        memcpy(control.room + CMSG_LEN(0), &fd, sizeof fd);
    }
    return TEMP_FAILURE_RETRY(sendmsg(channel, &packet, MSG_NOSIGNAL)) > 0;
}

bool helper_message_receive(int channel, struct helper_message *message, int *fd)
{
    union control control;
    struct iovec bytes = {message, sizeof *message};
    struct msghdr packet = {.msg_iov = &bytes,
                            .msg_iovlen = 1,
                            .msg_control = &control,
                            .msg_controllen = sizeof control};
    *fd = -1;
    ssize_t size = TEMP_FAILURE_RETRY(recvmsg(channel, &packet, MSG_CMSG_CLOEXEC));
    if (size != (ssize_t)sizeof *message || packet.msg_flags & MSG_TRUNC)
        return false;
    if (CMSG_FIRSTHDR(&packet) && control.header.cmsg_type == SCM_RIGHTS)
        memcpy(fd, control.room + CMSG_LEN(0), sizeof *fd);
    message->text[sizeof message->text - 1] = '\0';
    return true;
}
