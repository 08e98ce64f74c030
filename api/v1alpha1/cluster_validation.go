package v1alpha1

import (
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1validation "k8s.io/apimachinery/pkg/apis/meta/v1/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"
)

func (c *Cluster) validate(path *field.Path) field.ErrorList {
	errs := metav1validation.ValidateLabels(c.NodeSelector, path.Child("nodeSelector"))
	if strings.ContainsAny(c.Image, " \t\n") {
		errs = append(errs, field.Invalid(path.Child("image"), c.Image, "must not hold white space"))
	}
	if c.ImagePullPolicy != "" {
		errs = append(errs, oneOf(path.Child("imagePullPolicy"), c.ImagePullPolicy, corev1.PullAlways, corev1.PullIfNotPresent, corev1.PullNever)...)
	}
	if key := c.Spread.TopologyKey; key != "" {
		errs = append(errs, metav1validation.ValidateLabelName(key, path.Child("spread", "topologyKey"))...)
	}
	if c.StartDeadline() <= 0 {
		errs = append(errs, field.Invalid(path.Child("startDeadlineSeconds"), *c.StartDeadlineSeconds, "must be at least 1"))
	}
	if c.TTLAfterFinished() < 0 {
		errs = append(errs, field.Invalid(path.Child("ttlSecondsAfterFinished"), *c.TTLSecondsAfterFinished, "must be at least 0"))
	}
	errs = append(errs, c.Resources.validate(path.Child("resources"))...)
	return append(errs, c.SidecarResources.validate(path.Child("sidecarResources"))...)
}

func (r *Resources) validate(path *field.Path) (errs field.ErrorList) {
	for _, name := range []corev1.ResourceName{corev1.ResourceCPU, corev1.ResourceMemory, corev1.ResourceEphemeralStorage} {
		request := r.Requests[name]
		limit, limited := r.Limits[name]
		switch {
		case request.Sign() < 0:
			errs = append(errs, field.Invalid(path.Child("requests", string(name)), request.String(), "must not be negative"))
		case limited && request.Cmp(limit) > 0:
			errs = append(errs, field.Invalid(path.Child("limits", string(name)), limit.String(),
				"must be at least the request of "+request.String()))
		}
	}
	return errs
}
