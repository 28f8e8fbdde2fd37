package camera

// IsWebcam reports whether spec names a webcam, and not a video, a photo or a folder. It opens no camera.
func IsWebcam(spec string) bool {
	in, err := inputFor(spec)
	return err == nil && in.live
}
