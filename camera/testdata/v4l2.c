// A V4L2 webcam of 64 by 48, for LD_PRELOAD. It answers for /dev/zero, and its frames are
// the files 0, 1, 2... in the folder $WEBCAM/FOURCC, in a loop. It has each format that has a folder.
// In every format but MJPG, it states 5 frames a second if $WEBCAM/slow exists, and padded rows if $WEBCAM/padded does.
#define _GNU_SOURCE
#include <errno.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { WIDTH = 64, HEIGHT = 48, BUFFER_BYTES = 65536 };

static __u32 format;
static int frame;
static char buffer[BUFFER_BYTES];

static const char *path(__u32 fourcc, int number) {
    static char text[4096];
    snprintf(text, sizeof text, "%s/%.4s/%d", getenv("WEBCAM"), (char *)&fourcc, number);
    return text;
}

static int is(const char *quirk) {
    char text[4096];
    snprintf(text, sizeof text, "%s/%s", getenv("WEBCAM"), quirk);
    return format != V4L2_PIX_FMT_MJPEG && access(text, F_OK) == 0;
}

static int next_frame(void) {
    if (access(path(format, frame), F_OK) != 0) frame = 0;
    FILE *file = fopen(path(format, frame++), "r");
    int used = fread(buffer, 1, sizeof buffer, file);
    fclose(file);
    usleep(20000);
    return used;
}

// Every buffer is the same memory, which the offset marks.
void *mmap(void *at, size_t length, int protection, int flags, int fd, off_t offset) {
    if (offset == 1) return buffer;
    return (void *)syscall(SYS_mmap, at, length, protection, flags, fd, offset);
}

void *mmap64(void *, size_t, int, int, int, off_t) __attribute__((alias("mmap")));

int munmap(void *at, size_t length) { return at == buffer ? 0 : syscall(SYS_munmap, at, length); }

int ioctl(int fd, unsigned long request, ...) {
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (_IOC_TYPE(request) != 'V') return syscall(SYS_ioctl, fd, request, argument);

    struct v4l2_pix_format *pixels = &((struct v4l2_format *)argument)->fmt.pix;
    struct v4l2_buffer *queued = argument;
    switch ((__u32)request) {
    case VIDIOC_QUERYCAP:
        if (access(path(format, 0), F_OK) != 0) format = 0; // that of an earlier camera
        ((struct v4l2_capability *)argument)->capabilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
        return 0;
    case VIDIOC_S_FMT:
        if (access(path(pixels->pixelformat, 0), F_OK) == 0) format = pixels->pixelformat;
        // fall through
    case VIDIOC_G_FMT:
        *pixels = (struct v4l2_pix_format){.width = WIDTH, .height = HEIGHT, .pixelformat = format};
        if (is("padded")) pixels->bytesperline = 2 * WIDTH + 32;
        else if (format == V4L2_PIX_FMT_YUYV) pixels->bytesperline = 2 * WIDTH;
        return 0;
    case VIDIOC_S_PARM:
    case VIDIOC_G_PARM:
        ((struct v4l2_streamparm *)argument)->parm.capture.timeperframe = (struct v4l2_fract){1, is("slow") ? 5 : 30};
        return 0;
    case VIDIOC_QUERYBUF:
        queued->length = BUFFER_BYTES;
        queued->m.offset = 1;
        return 0;
    case VIDIOC_DQBUF:
        queued->index = 0;
        queued->length = BUFFER_BYTES;
        queued->bytesused = next_frame();
        return 0;
    case VIDIOC_REQBUFS:
    case VIDIOC_QBUF:
    case VIDIOC_STREAMON:
    case VIDIOC_STREAMOFF:
        return 0;
    }
    errno = EINVAL;
    return -1;
}
