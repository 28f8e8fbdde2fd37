#include <cstdio>

#include <linux/videodev2.h>
#include <sys/ioctl.h>

#include <opencv2/core/utils/logger.hpp>
#include <opencv2/videoio.hpp>

// camera_silence stops the C libraries from printing. FFmpeg and libjpeg print
// through C's stderr, and libjpeg has no setting to stop that. Go writes to the file
// descriptor directly, so its messages still appear.
extern "C" void camera_silence() {
    cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
    if (FILE* nowhere = std::fopen("/dev/null", "we")) {
        stderr = nowhere;
    }
}

// camera_row_bytes returns the length of a row in a webcam's frames, or 0 if the driver does not say.
extern "C" unsigned camera_row_bytes(int fd) {
    v4l2_format format = {};
    format.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    return ioctl(fd, VIDIOC_G_FMT, &format) == 0 ? format.fmt.pix.bytesperline : 0;
}

// camera_read reads a frame, and returns 0 on failure. OpenCV can throw on a damaged
// frame, and gocv's Read would let that abort the process.
extern "C" int camera_read(void* capture, void* frame) {
    try {
        return static_cast<cv::VideoCapture*>(capture)->read(*static_cast<cv::Mat*>(frame));
    } catch (...) {
        return 0;
    }
}
